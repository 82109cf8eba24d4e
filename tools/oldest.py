"""Print pip constraints that pin each dependency to the oldest version that the metadata allows."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for group in (project["dependencies"], *project["optional-dependencies"].values()):
    print(*(each.replace(">=", "==") for each in group if ">=" in each), sep="\n")
# `from_frame` takes DuckDB's relations. Its oldest version does not know the frames of pandas 3.
print("duckdb==1.4.1")
print("pandas<3")
