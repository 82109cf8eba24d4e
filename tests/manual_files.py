"""Made-up files under the names that the manual's commands take for the reader's own."""

import re
from itertools import product
from pathlib import Path

import anndata
import numpy as np
import pandas as pd

from tests.helpers import noisy_labels


def write_for(page):
    """Into the working folder."""
    for write in WRITERS.get(page.name, ()):
        write(page.read_text("utf-8"))


def place(name):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    return name


def run(seed):
    truth = np.arange(60) % 3
    _, noise = noisy_labels(60, 3, seed=seed)
    return truth, np.where(np.random.default_rng(seed).random(60) < 0.8, truth, noise)


def deep_clustering(text):
    (published,) = re.findall(r"^```text\n(dataset,.*?)^```", text, re.M | re.S)
    Path("published.csv").write_text(published)
    for method, seed in product(["ours", "ablated"], range(2)):
        truth, found = run(seed)
        np.savez(place(f"out/mnist/{method}_{seed}.npz"), y_true=truth, y_pred=found)


def atlases(_):
    for seed, name in enumerate(["lung", "blood"]):
        truth, found = run(seed)
        columns = {"cell_type": truth, "leiden_res.0.5": found // 2, "leiden_res.1.0": found}
        obs = pd.DataFrame(columns).rename(index="cell{}".format)
        anndata.AnnData(obs=obs).write_h5ad(place(f"data/{name}.h5ad"))


def random_graphs(_):
    for mu, seed in product([0.1, 0.3], range(2)):
        for name, labels in zip(["community.dat", "louvain.txt"], run(seed), strict=True):
            np.savetxt(place(f"lfr/mu{mu}/g{seed}/{name}"), list(enumerate(labels, 1)), "%d", "\t")


def folders_of_runs(_):
    truth, found = run(0)
    names = "truth/iris.csv", "runs/iris/kmeans/seed0.csv", "ward/iris.txt"
    for name, labels in zip(names, [truth, found, truth // 2], strict=True):
        np.savetxt(place(name), labels, "%d")


def binnings(_):
    head = "@Version:0.9.1\n@SampleID:gut\n@@SEQUENCEID\tBINID"
    Path("gold.binning").write_text(f"{head}\t_LENGTH\nc1\tA\t900\nc2\tA\t400\nc3\tB\t700\n")
    Path("run.binning").write_text(f"{head}\nc1\t1\nc3\t2\n")


def own_method(text):
    """The function that the page defines, as a module."""
    (source,) = re.findall(r"^>>> (from sklearn.*?)^>>> result", text, re.M | re.S)
    Path("mine.py").write_text(re.sub(r"(?m)^(>>>|\.\.\.) ", "", source))


WRITERS = {
    "studies.md": [deep_clustering, atlases, random_graphs, folders_of_runs],
    "recipes.md": [binnings],
    "benchmarking.md": [own_method],
}
