"""Write runs/: for four data sets, each point's class beside the clusters of eleven runs.

The data sets are the copies that scikit-learn bundles. README.md says who labelled them.
"""

import csv
from pathlib import Path

from sklearn import datasets
from sklearn.cluster import AgglomerativeClustering, KMeans
from sklearn.mixture import GaussianMixture
from sklearn.preprocessing import scale

LOADERS = {
    "cancer": datasets.load_breast_cancer,
    "digits": datasets.load_digits,
    "iris": datasets.load_iris,
    "wine": datasets.load_wine,
}
folder = Path(__file__).with_name("runs")
folder.mkdir(exist_ok=True)
for name, load in LOADERS.items():
    points, truth = load(return_X_y=True)
    k = len(set(truth))
    runs = {"ward_0": AgglomerativeClustering(k)}
    for seed in range(5):
        runs[f"kmeans_{seed}"] = KMeans(k, n_init=1, random_state=seed)
        runs[f"mixture_{seed}"] = GaussianMixture(k, random_state=seed)
    columns = {"class": truth} | {run: runs[run].fit_predict(scale(points)) for run in sorted(runs)}
    with (folder / f"{name}.csv").open("w", newline="") as file:
        rows = zip(*columns.values(), strict=True)
        csv.writer(file, lineterminator="\n").writerows([columns, *rows])
