"""Write levels.csv: each handwritten digit and its shape, beside k-means with several k.

The digits are the copy that scikit-learn bundles. README.md says who labelled them.
"""

import csv
from pathlib import Path

from sklearn.cluster import KMeans
from sklearn.datasets import load_digits

SHAPES = {"round": (0, 3, 6, 8, 9), "straight": (1, 4, 7), "hooked": (2, 5)}

points, digits = load_digits(return_X_y=True)
shape_of = {digit: shape for shape, members in SHAPES.items() for digit in members}
columns = {"shape": [shape_of[digit] for digit in digits], "digit": digits}
for k in (2, 3, 5, 10, 16):
    columns[f"k{k}"] = KMeans(k, n_init=3, random_state=0).fit_predict(points)
with Path(__file__).with_name("levels.csv").open("w", newline="") as file:
    rows = zip(*columns.values(), strict=True)
    csv.writer(file, lineterminator="\n").writerows([columns, *rows])
