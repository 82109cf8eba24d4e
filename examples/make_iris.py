"""Write iris.csv: each flower's species beside the clusters that four algorithms find.

The flowers were measured and identified by Edgar Anderson (1935) and published by R. A. Fisher
(1936). This uses the copy that scikit-learn bundles.
"""

import csv
from pathlib import Path

from sklearn.cluster import DBSCAN, AgglomerativeClustering, KMeans
from sklearn.datasets import load_iris
from sklearn.mixture import GaussianMixture

iris = load_iris()
algorithms = {
    "kmeans": KMeans(3, n_init=10, random_state=0),
    "gaussian_mixture": GaussianMixture(3, n_init=10, random_state=0),
    "single_linkage": AgglomerativeClustering(3, linkage="single"),
    "dbscan": DBSCAN(eps=0.42),
}
columns = {"species": iris.target_names[iris.target]}
columns |= {name: algorithm.fit_predict(iris.data) for name, algorithm in algorithms.items()}
with Path(__file__).with_name("iris.csv").open("w", newline="") as file:
    csv.writer(file, lineterminator="\n").writerows([columns, *zip(*columns.values(), strict=True)])
