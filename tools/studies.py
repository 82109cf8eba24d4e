"""Seeded random inputs for the questions on reports and on the command."""

import gzip
import json
import tempfile
from contextlib import chdir
from pathlib import Path

import numpy as np

from tools.questions import answer, plain

KINDS = ("partitions", "partitions", "partitions", "objects", "mentions", "overlap")
DISTANCES = ("vi", "nid", "split_join")
SIMILARITIES = ("nca", "acc", "ari", "nmi", "pair_f1", "bcubed_f1", "purity")
# Some need escaping in a page, in CSV or in a picture.
NAMES = ("kmeans", "ward", "<b>&co", "größe", "=sum", "a rather long name for a method, $k$")
SPELLINGS = (int, int, "c{}".format, "<é {}>".format)


class Dice:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def choice(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def some(self, choices, count):
        places = self.rng.permutation(len(choices))
        return [choices[at] for at in places[:count]]

    def happens(self, odds):
        return self.rng.random() < odds

    def noisy(self, truth, low, high):
        agrees = self.rng.random(len(truth)) < self.choice(0.3, 0.7, 0.8, 0.9, 1)
        others = self.rng.integers(low, high + 1, size=len(truth))
        return np.where(agrees, truth, others)

    def keys(self):
        """Of indices for partitions, at times with a distance first."""
        keys = self.some(SIMILARITIES, self.choice(1, 2, 3))
        if self.happens(0.3):
            keys.insert(0, self.choice(*DISTANCES))
        return keys


class Study(Dice):
    """A reference and named predictions, with the options and indices that suit them."""

    def __init__(self, seed):
        super().__init__(seed)
        self.kind = self.choice(*KINDS)
        self.names = self.some(NAMES, self.choice(2, 3, 3, 5))
        self.options = {}
        self.spell = int
        makers = {
            "partitions": self.partitions,
            "objects": self.objects,
            "mentions": self.mentions,
            "overlap": self.overlap,
        }
        self.reference, predictions = makers[self.kind]()
        if self.happens(0.25):
            # A tie.
            predictions[-1] = predictions[0]
        self.predictions = dict(zip(self.names, predictions, strict=True))

    def partitions(self):
        n = self.choice(12, 40, 90, 240)
        k = self.choice(2, 3, 5, n // 4)
        self.spell = self.choice(*SPELLINGS)
        self.indices = self.choice(None, self.keys(), self.keys())
        if self.happens(0.05):
            self.indices = ["all"]
        self.add_rules(k)
        self.add_columns(n)
        truth = self.rng.integers(k, size=n)
        predictions = [self.spelt(self.noisy(truth, -1, k)) for _ in self.names]
        return self.spelt(truth), predictions

    def spelt(self, codes):
        labels = [self.spell(code) for code in codes.tolist()]
        if "missing" in self.options:
            return [None if self.happens(0.06) else label for label in labels]
        return labels

    def add_rules(self, k):
        if self.happens(0.25):
            self.options["missing"] = "drop"
        if self.happens(0.4):
            self.options["noise"] = self.spell(-1)
            self.options["noise_as"] = self.choice("singletons", "drop")
        if k > 2 and self.happens(0.15):
            self.options["ignore"] = self.spell(2)
        if self.happens(0.1):
            self.options["pinned"] = "names"

    def add_columns(self, n):
        if self.happens(0.25):
            self.options["sample_weight"] = self.rng.integers(1, 4, size=n).tolist()
            self.options["weights_as"] = self.choice("repeats", "repeats", "sizes")
        if self.happens(0.3):
            self.options["groups"] = self.rng.integers(self.choice(2, 4, 12), size=n).tolist()
            self.options["local_labels"] = self.happens(0.4)
        if self.happens(0.1):
            self.options["known"] = (self.rng.random(n) < 0.2).tolist()

    def objects(self):
        shape = self.choice((24, 32), (24, 32), (4, 16, 16))
        self.indices = self.choice(["objects"], ["objects"], ["aji", "pq"], ["nca", "pq"])
        self.options["background"] = 0
        truth = np.zeros(shape, dtype=np.int32)
        for label in range(1, self.choice(3, 6, 16)):
            self.paint(truth, label)
        if len(shape) == 3 and self.happens(0.4):
            self.options["groups"] = np.indices(shape)[0]
            self.options["local_labels"] = True
        return truth, [self.segmented(truth) for _ in self.names]

    def paint(self, image, label):
        corner = self.rng.integers(image.shape)
        box = tuple(slice(at, at + self.choice(3, 5, 8)) for at in corner)
        image[box] = label

    def segmented(self, truth):
        image = np.roll(truth, self.choice(0, 0, 1, 2), axis=-1)
        if self.happens(0.5):
            # Missed, or merged.
            image[image == 2] = self.choice(0, 1)
        for label in range(20, self.choice(20, 21, 24)):
            self.paint(image, label)
        return image

    def mentions(self):
        n = self.choice(20, 60)
        self.indices = self.choice(["coreference"], ["coreference"], ["lea_f1", "conll"])
        self.options["background"] = 0
        self.options["singletons"] = self.choice("keep", "keep", "drop")
        if self.happens(0.5):
            self.options["groups"] = self.rng.integers(3, size=n).tolist()
            self.options["local_labels"] = True
        truth = self.rng.integers(6, size=n)
        predictions = [self.noisy(truth, 0, 7).tolist() for _ in self.names]
        return truth.tolist(), predictions

    def overlap(self):
        self.indices = self.choice(None, None, ["omega", "onmi"])
        truth = self.rng.integers(4, size=self.choice(15, 50))
        predictions = [self.sets(self.noisy(truth, 0, 4)) for _ in self.names]
        return self.sets(truth), predictions

    def sets(self, codes):
        """The first point is always in two."""
        found = [set() for _ in range(5)]
        for point, code in enumerate(codes.tolist()):
            found[code].add(point)
            if point == 0 or self.happens(0.2):
                found[(code + 1) % 4].add(point)
        return [members for members in found if members]


def write_suite(dice):
    """Data sets in suite/, and clusterings of them in results/, of which a few are missing."""
    methods = dice.some(("Alpha", "Beta", "Gamma (2)", "Delta"), dice.choice(1, 2, 3, 4))
    for number in range(dice.choice(1, 3, 8)):
        title = f"{dice.choice('shapes', 'real')}/set{number}"
        write_rows(f"suite/{title}.data.gz", dice.rng.random((30, 1)))
        for place, k in enumerate(dice.some((2, 3, 4, 6), dice.choice(1, 1, 2, 3))):
            truth = np.arange(30) % k + 1
            if dice.happens(0.15):
                truth[:3] = 0
            write_rows(f"suite/{title}.labels{place}.gz", truth[:, None])
            for method in methods:
                if number and dice.happens(0.12):
                    continue
                labels = dice.noisy(truth.clip(min=1), 1, k)
                write_rows(f"results/{method}/{title}.result{k}.gz", [[method], *labels[:, None]])
    return methods


def write_rows(name, rows):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    text = "".join(f"{cell}\n" for (cell,) in rows)
    path.write_bytes(gzip.compress(text.encode()))


def lines(text):
    """Nothing is lost, so equal lines mean equal texts."""
    return text.split("\n")


def print_answers(questions, first, cases):
    """Each case works in an empty folder, so that messages can name its files alike."""
    for seed in range(first, first + cases):
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            answers = {name: answer(ask) for name, ask in questions(seed)}
        print(json.dumps(answers, default=plain))
