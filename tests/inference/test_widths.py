"""An interval is neither far wider nor narrower than the spread that brute force finds."""

import numpy as np
from sklearn.metrics import adjusted_rand_score

import clustscore as cs
from tests.helpers import noisy_labels


def test_on_a_sparse_table_the_interval_is_about_as_wide_as_fresh_samples_spread():
    samples = [noisy_labels(400, 20, agreement=0.5, seed=seed) for seed in range(200)]
    low, high = np.quantile([adjusted_rand_score(*labels) for labels in samples], [0.025, 0.975])
    found = cs.interval(*samples[0], index="ari", n_resamples=100, rng=0)
    assert 0.8 < (found.high - found.low) / (high - low) < 1.6


def test_over_images_the_interval_reaches_as_far_as_leaving_each_out_says():
    reference, predicted = noisy_labels(120, 3)
    images = np.arange(120) % 6

    def score_without(image):
        kept = images != image
        options = {"groups": images[kept], "local_labels": True}
        return cs.INDICES["object_f1"](reference[kept], predicted[kept], **options)

    jackknife_error = np.sqrt(5 * np.var([score_without(image) for image in range(6)]))
    found = cs.interval(reference, predicted, index="object_f1", groups=images, local_labels=True)
    assert found.estimate - found.low >= 1.96 * jackknife_error > 0
