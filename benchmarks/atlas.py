"""The files that the benchmarks of whole processes start from."""

import json

import anndata
import numpy as np
import pandas as pd
import polars as pl
import tifffile

from benchmarks.fields import boxes, memberships

CELLS, TYPES = 2 * 10**6, 40
LEVELS = ["compartment", "lineage", "class", "cell_type"]
PREDICTIONS = [f"p{at}" for at in range(10)]


def cells():
    """Barcodes, types, and predictions that agree with the types on 80% to 71% of cells."""
    rng = np.random.default_rng(0)
    numbers = rng.choice(4**16, CELLS, replace=False)
    bases = np.frombuffer(b"ACGT", np.uint8)[(numbers[:, None] >> np.arange(0, 32, 2)) & 3]
    barcodes = np.strings.add(bases.view("S16").ravel(), b"-1").astype(str)
    types = rng.integers(TYPES, size=CELLS)
    names = [f"cell type {at}" for at in range(TYPES)]
    frame = pd.DataFrame(
        {"cell_type": pd.Categorical.from_codes(types, names)},
        index=pd.Index(barcodes, dtype=object, name="barcode"),
    )
    for at, name in enumerate(PREDICTIONS):
        agrees = rng.random(CELLS) < 0.8 - at / 100
        mixed = np.where(agrees, types, rng.integers(TYPES, size=CELLS))
        codes = rng.permutation(TYPES)[mixed]
        frame[name] = pd.Categorical.from_codes(codes, list(map(str, range(TYPES))))
    return frame


def write_atlas(folder):
    frame = cells()
    anndata.AnnData(obs=frame).write_h5ad(folder / "atlas.h5ad")
    table = pl.from_pandas(frame.reset_index()).with_columns(
        pl.col("cell_type").cast(pl.String), pl.col(PREDICTIONS).cast(pl.String).cast(pl.Int64)
    )
    table.write_csv(folder / "atlas.csv")
    table.write_parquet(folder / "atlas.parquet")
    truth, found = table.select("barcode", "cell_type"), table.select("barcode", "p0")
    truth.sample(fraction=1, shuffle=True, seed=1).write_csv(folder / "truth.csv")
    found.sample(fraction=1, shuffle=True, seed=2).write_csv(folder / "found.csv")
    found.sample(fraction=0.95, shuffle=True, seed=3).write_csv(folder / "most.csv")


def cells_with_levels():
    """The 40 types are the finest of four levels."""
    frame = cells()
    types = frame["cell_type"].cat.codes.to_numpy()
    for level, k in zip(LEVELS, (2, 10, 20), strict=False):
        names = [f"{level} {at}" for at in range(k)]
        frame[level] = pd.Categorical.from_codes(types // (TYPES // k), names)
    return frame


def write_levels(folder):
    anndata.AnnData(obs=cells_with_levels()).write_h5ad(folder / "levels.h5ad")


def write_masks(folder, count=200):
    """Images of 1,024² pixels with 529 objects, and predictions that are shifted and miss some."""
    truth, found = (image.astype(np.uint16) for image in boxes(1024, 2, 23))
    for side in ("truth", "found"):
        (folder / side).mkdir()
    for at in range(count):
        tifffile.imwrite(folder / "truth" / f"{at}.tif", truth)
        tifffile.imwrite(folder / "found" / f"{at}.tif", np.roll(found, at % 9, axis=0))


def write_communities(folder, nodes=10**6, communities=50_000):
    for name, side in zip(("a", "b"), memberships(nodes, communities), strict=True):
        lines = ("\t".join(map(str, members)) for members in side.T.tolil().rows)
        (folder / f"{name}.cmty.txt").write_text("\n".join(lines) + "\n")


def write_lists(folder, reference, predicted):
    (folder / "a.json").write_text(json.dumps(reference.tolist()))
    (folder / "b.json").write_text(json.dumps(predicted.tolist()))
