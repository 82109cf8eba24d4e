"""A partition in every format, as its own documentation lays it out.

Each writer takes a path and the labels, which are whole numbers from 1, of the points 1, 2, 3…
"""

import json

import h5py
import numpy as np
import pandas as pd
import polars as pl
import tifffile
from PIL import Image
from scipy.io import savemat


def members(labels):
    return {x: [at for at, y in enumerate(labels, 1) if x == y] for x in dict.fromkeys(labels)}


def text(lines):
    return lambda path, labels: path.write_text("".join(f"{line}\n" for line in lines(labels)))


def frame(labels):
    return pd.DataFrame({"id": range(1, len(labels) + 1), "cluster": labels})


def clstr(labels):
    for cluster, (first, *others) in enumerate(members(labels).values()):
        yield f">Cluster {cluster}\n0\t120aa, >{first}... *"
        yield from (
            f"{at}\t118nt, >{x}... at 1:118:2:119/+/97.46%" for at, x in enumerate(others, 1)
        )


def uc(labels):
    clusters = list(enumerate(members(labels).values()))
    for cluster, (first, *others) in clusters:
        yield f"S\t{cluster}\t250\t*\t*\t*\t*\t*\t{first}\t*"
        yield from (f"H\t{cluster}\t250\t99.2\t+\t0\t0\t250M\t{x}\t{first}" for x in others)
    yield from (f"C\t{at}\t{len(some)}\t*\t*\t*\t*\t*\t{some[0]}\t*" for at, some in clusters)


def rows(pattern, *top):
    return text(
        lambda labels: [
            *(t.format(n=len(labels), k=len({*labels})) for t in top),
            *(pattern.format(*row) for row in enumerate(labels, 1)),
        ]
    )


def lists(separator):
    return text(
        lambda labels: (separator.join(map(str, some)) for some in members(labels).values())
    )


def as_json(shape):
    return text(lambda labels: [json.dumps(shape(members(labels)))])


def mat73(path, labels):
    with h5py.File(path, "w", userblock_size=512) as file:
        file.create_dataset("gnd", data=np.array([labels], float)).attrs["MATLAB_class"] = (
            np.bytes_("double")
        )
        file.create_dataset("fea", data=np.ones((3, len(labels)))).attrs["MATLAB_class"] = (
            np.bytes_("double")
        )
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def pixels(labels, dtype=np.uint8):
    return np.array(labels, dtype=dtype).reshape(2, -1)


def palette(path, labels):
    image = Image.frombytes("P", pixels(labels).shape[::-1], pixels(labels).tobytes())
    image.putpalette([9] * 768)  # one colour for all, so only the indices tell them apart
    image.save(path)


def colours(labels):
    return np.array([[1, 2, 3], [3, 2, 1], [2, 1, 3], [0, 0, 6], [6, 0, 0]], np.uint8)[
        pixels(labels)
    ]


# The points have ids.
KEYED = {
    "a.csv": lambda path, labels: frame(labels).to_csv(path, index=False),
    "a.parquet": lambda path, labels: frame(labels).to_parquet(path),
    "a.feather": lambda path, labels: frame(labels).to_feather(path),
    "polars.arrow": lambda path, labels: (
        pl.from_pandas(frame(labels)).cast(pl.String).write_ipc(path)
    ),
    "a.xlsx": lambda path, labels: frame(labels).to_excel(path, index=False),
    "a.jsonl": lambda path, labels: frame(labels).to_json(path, orient="records", lines=True),
    "a.clstr": text(clstr),
    "cdhit.txt": text(clstr),
    "a.uc": text(uc),
    "a_cluster.tsv": text(
        lambda labels: (f"{some[0]}\t{x}" for some in members(labels).values() for x in some)
    ),
    "a.binning": rows(
        "{}\tbin{}\t900",
        "# made up",
        "@Version:0.9.1",
        "@SampleID:s",
        "",
        "@@SEQUENCEID\tBINID\t_LENGTH",
    ),
    "a.cnl": lists(" "),
    "a.cmty.txt": lists("\t"),
    "out.a.mci.I20": lists("\t"),
    "pajek.clu": rows("  {1}", "% a comment", "*Vertices {n}"),
    "infomap.clu": rows("{} {} 0.125", "# v2.7.1", "# module level 1", "# node_id module flow"),
    "community.dat": rows("{}\t{} "),
    "lists.json": as_json(lambda clusters: list(clusters.values())),
    "object.json": as_json(dict),
    "cdlib.json": as_json(
        lambda c: {
            "communities": list(c.values()),
            "algorithm": "x",
            "params": {},
            "overlap": False,
        }
    ),
}
BY_POSITION = {
    "a.txt": rows("{1}"),
    "row.txt": text(lambda labels: [" ".join(map(str, labels))]),
    "row.csv": text(lambda labels: [",".join(map(str, labels))]),
    "a.pa": rows("{1}", "VQ PARTITIONING 2.0", "{k}", "{n}", "-" * 37),
    "a.arff": rows(
        "0.5, 'c {1}' % a remark",
        "% iris",
        "@RELATION a",
        "@attribute x real",
        "@attribute 'the kind' {{'c 1','c 2','c 3','c 4'}}",
        "@data",
    ),
    "sparse.arff": text(
        lambda labels: [
            "@relation a",
            "@attribute x real",
            "@attribute class {1,2,3,4}",
            "@data",
            *("{0 2.5}" if x == 1 else f"{{1 {x}}}" for x in labels),
        ]
    ),
    "a.npy": lambda path, labels: np.save(path, labels),
    "a.npz": lambda path, labels: np.savez_compressed(path, X=np.ones((len(labels), 3)), y=labels),
    "a.mat": lambda path, labels: savemat(
        path, {"fea": np.ones((len(labels), 3)), "gnd": np.array(labels, float)}
    ),
    "cells.mat": lambda path, labels: savemat(
        path, {"y": np.array([f"c{x}" for x in labels], dtype=object)}
    ),
    "v73.mat": mat73,
}
IMAGES = {
    "image.npy": lambda path, labels: np.save(path, np.asfortranarray(pixels(labels) + 1)),
    "grey.png": lambda path, labels: Image.fromarray(pixels(labels, np.uint16) + 256).save(path),
    "palette.png": palette,
    "colours.png": lambda path, labels: Image.fromarray(colours(labels)).save(path),
    "a.tif": lambda path, labels: tifffile.imwrite(
        path, pixels(labels, np.int32), compression="zlib"
    ),
    "floats.tiff": lambda path, labels: tifffile.imwrite(path, pixels(labels, np.float32)),
    "colours.tif": lambda path, labels: tifffile.imwrite(path, colours(labels), photometric="rgb"),
}
WRITERS = KEYED | BY_POSITION | IMAGES
