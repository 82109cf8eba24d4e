"""Draw docs/iris.png, the picture in the README, from iris.csv."""

import csv
from pathlib import Path

from matplotlib import pyplot

import clustscore as cs

here = Path(__file__).parent
with (here / "iris.csv").open() as file:
    flowers = list(csv.DictReader(file))
species, clusters = ([flower[name] for flower in flowers] for name in ("species", "kmeans"))

result = cs.compare(species, clusters)
figure, (left, right) = pyplot.subplots(1, 2, figsize=(9.5, 2.9), layout="constrained")
cs.plot.confusion(result, ax=left).set(xlabel="k-means cluster", ylabel="species")
cs.plot.recall(result, ax=right)
figure.savefig(here.parent / "docs" / "iris.png", dpi=110)
