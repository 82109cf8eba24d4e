"""Draw docs/pictures/ again. It needs the test and system groups, and Chromium.

python -m tools.pictures
"""

import doctest
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import numpy as np
import tifffile
from playwright.sync_api import sync_playwright
from scipy import ndimage

ROOT = Path(__file__).parents[1]
PICTURES = ROOT / "docs" / "pictures"


def run_tutorial():
    names = {}
    page = (ROOT / "docs" / "index.md").read_text("utf-8")
    for block in re.findall(r"^```pycon\n(.*?)^```", page, re.M | re.S):
        for example in doctest.DocTestParser().get_examples(block):
            exec(example.source, names)


def discs(centres, radii):
    rows, columns = np.mgrid[:300, :540]
    distances = (
        np.hypot(rows[..., None] - centres[:, 0], columns[..., None] - centres[:, 1]) / radii
    )
    return np.where(distances.min(axis=2) < 1, distances.argmin(axis=2) + 1, 0).astype(np.uint16)


def write_masks():
    """Made-up nuclei, of which the prediction loses some, invents some and merges some."""
    rng = np.random.default_rng(0)
    for at in range(2):
        centres, radii = rng.random((44, 2)) * [300, 540], rng.uniform(12, 20, 44)
        truth = discs(centres[3:], radii[3:])
        found = discs(centres[:-3] + rng.normal(0, 1.5, (41, 2)), radii[:-3])
        clumps, _ = ndimage.label(found)
        found = np.where(clumps % 3 == 1, clumps + 100, found).astype(np.uint16)
        for folder, image in (("masks", truth), ("predicted", found)):
            Path(folder).mkdir(exist_ok=True)
            tifffile.imwrite(f"{folder}/well{at + 1}.tif", image)


def photograph(browser, name, size, *arguments):
    command = sys.executable, "-m", "clustscore", "compare", *arguments, "--html=page.html"
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    page = browser.new_page(viewport={"width": size[0], "height": size[1]})
    page.goto(Path("page.html").absolute().as_uri())
    page.screenshot(path=PICTURES / f"{name}.png")


def main():
    PICTURES.mkdir(exist_ok=True)
    run_tutorial()
    for name in ("confusion.png", "outcomes.png"):
        shutil.copy(name, PICTURES)
    write_masks()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        photograph(browser, "iris", (860, 540), ROOT / "examples/iris.csv", "-rspecies", "-pkmeans")
        photograph(browser, "ranking", (1160, 880), "digits.csv", "-rdigit", "--interval")
        masks = "masks", "predicted", "--background=0", "--index=objects"
        photograph(browser, "objects", (1160, 780), *masks)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        main()
