"""Run `clustscore compare` on each line of a file, and print a line of JSON for each.

python -m tools.table_answers FILE

A line of the file is JSON too: a folder, and the arguments to give in it.
"""

import io
import json
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

from clustscore import cli

BAD_INPUT = 2
KEPT = ("predicted", "n", "k_reference", "k_predicted", "scores", "notes")


def answer(arguments):
    out, err = io.StringIO(), io.StringIO()
    sys.argv = ["clustscore", "compare", *arguments, "--index", "ari", "--format", "json"]
    try:
        with redirect_stdout(out), redirect_stderr(err):
            cli.main()
    except SystemExit as stop:
        if stop.code:
            return {"refused" if stop.code == BAD_INPUT else "crashed": err.getvalue().strip()}
    except Exception as error:
        return {"crashed": repr(error)}
    results = json.loads(out.getvalue())["results"]
    return {"results": [{key: result[key] for key in KEPT} for result in results]}


if __name__ == "__main__":
    for line in Path(sys.argv[1]).read_text().splitlines():
        folder, arguments = json.loads(line)
        with chdir(folder):
            print(json.dumps(answer(arguments)))
