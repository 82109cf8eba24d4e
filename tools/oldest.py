"""Print pip constraints that pin each dependency to the oldest version that the metadata allows."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for group in (project["dependencies"], *project["optional-dependencies"].values()):
    print(*(each.replace(">=", "==") for each in group if ">=" in each), sep="\n")
# The tests hand pandas' frames to DuckDB, whose oldest version does not know those of pandas 3.
print("pandas<3")
