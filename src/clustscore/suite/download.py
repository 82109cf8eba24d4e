"""Fetch the paper's data sets and its author's clusterings, checked and cached."""

import logging
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from pathlib import Path

from clustscore.errors import InputError
from clustscore.support.extras import require_extra
from clustscore.support.terms import either, option
from clustscore.support.waiting import progress

SOURCES = {
    "suite": "https://raw.githubusercontent.com/gagolews/clustering-data-v1/v1.1.0/",
    "results": "https://raw.githubusercontent.com/gagolews/clustering-results-v1/a3a0d92e7/original/",
}
# Pooch does not retry by default, and one of a thousand requests may well fail.
RETRIES = 3
CREDIT = (
    "The data are from 'A benchmark suite for clustering algorithms', v1.1.0, edited by "
    "M. Gagolewski et al., doi:10.5281/zenodo.7088171, and the stored clusterings are by "
    "M. Gagolewski. They are provided for research only. Each NAME.txt and README.txt credits "
    "the people who made and labelled a data set: cite them."
)


def checksums() -> dict[str, str]:
    """The SHA-256 of each file, by its path under "suite/" or "results/"."""
    lines = files(__package__).joinpath("checksums.txt").read_text(encoding="utf-8").splitlines()
    return {name: digest for digest, name in map(str.split, lines)}


def paper_data_sets() -> set[str]:
    names = (name for name in checksums() if name.endswith(".data.gz"))
    return {name.removeprefix("suite/").removesuffix(".data.gz") for name in names}


def download() -> tuple[Path, Path]:
    """The folders of the suite and of the results. Files that are there and intact are kept."""
    require_extra("benchmark", "Downloading")
    import pooch

    registry = checksums()
    cache = pooch.create(
        path=pooch.os_cache("clustscore"),
        env="CLUSTSCORE_CACHE",
        base_url="",
        retry_if_failed=RETRIES,
        registry=registry,
        urls={name: SOURCES[name.partition("/")[0]] + name.partition("/")[2] for name in registry},
    )

    # Here, as the threads do not know whether the caller is the command.
    folders = (
        option("suite", "clustering-data-v1"),
        option("results", "clustering-results-v1/original"),
    )
    by_hand = either(", ", " ").join(folders)

    def fetch(name: str) -> None:
        try:
            (cache.abspath / name).parent.mkdir(parents=True, exist_ok=True)
            cache.fetch(name)
        except (OSError, ValueError) as error:
            damaged = "SHA256" in str(error)
            cause = "its checksum is wrong" if damaged else f"{type(error).__name__}"
            raise InputError(
                f"Cannot download {cache.get_url(name)} ({cause}). Run again to resume. Or copy "
                "gagolews/clustering-data-v1 (tag v1.1.0) and gagolews/clustering-results-v1 "
                f"(commit a3a0d92e7) from GitHub, and pass {by_hand}."
            ) from error

    logger, pool = pooch.get_logger(), ThreadPoolExecutor(8)
    level = logger.level
    logger.setLevel(logging.WARNING)  # one bar, not a line for each of a thousand files
    try:
        with progress("Downloading", len(registry)) as report:
            for done, _ in enumerate(pool.map(fetch, registry), 1):
                report(done)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        logger.setLevel(level)
    return cache.abspath / "suite", cache.abspath / "results"
