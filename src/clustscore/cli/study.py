"""clustscore study."""

from argparse import Namespace
from typing import get_args

from clustscore.cli import flags
from clustscore.cli.declaring import Command, Flag
from clustscore.cli.inputs import call_of, rules_of
from clustscore.cli.loading import loaded_indices
from clustscore.cli.outputs import check_outputs, print_as, write_page
from clustscore.display.styles import Style
from clustscore.errors import InputError
from clustscore.findings.studies.design import Absent, Design, Tuning
from clustscore.indices.catalogue import IndexChoice
from clustscore.kernels import jobs_from
from clustscore.reading.asked import purpose_of
from clustscore.studies.assembly import Choices, Found, assembled
from clustscore.studies.files import Source
from clustscore.studies.finding import files_of, path_pattern
from clustscore.studies.reading import How
from clustscore.studies.study import check_something, checked, in_files, points_of


def study(given: Namespace) -> None:
    """Make the table of methods by data sets, over seeds.

    A pattern names the files of references or of runs. A {field} in it matches within one name:
    dataset, method, seed, or any other, which is then a setting. Quote it, to keep the shell out.

    Examples:
      clustscore study 'truth/{dataset}.csv' 'runs/{dataset}/{method}/seed{seed}.csv' --index ari
      clustscore study 'data/{dataset}.h5ad' -r cell_type -p '{method}_{res}' --tuning held-out
      clustscore study 'mu{mu}/g{seed}/truth.txt' 'mu{mu}/g{seed}/{method}.txt' --along mu
      clustscore study --scores results.csv --against ours --format latex
    """
    Style.of(given.digits, given.percent)
    check_outputs([given.scores] if given.scores else [], given.html)
    indices = loaded_indices(given.index)
    design = checked(Design(given.tuning, given.absent, given.against, along=given.along))
    found = _found(given, indices) if given.files else Found(notes=given.notes)
    check_something(found, given.scores, has_reference=bool(given.files))
    if given.html is not None and given.html.exists():
        check_outputs(found.paths, given.html)
    renames = _renames(given.column or [])
    choices = Choices(
        indices, given.scores, renames, design, given.paired or None, given.keep_going
    )
    result = assembled(found, choices)

    if given.html is not None:
        write_page(given.html, result.to_html())
    print_as(
        given.format,
        text=lambda: str(result),
        json=result.to_dict,
        csv=result._records,
        latex=lambda: result.to_latex(digits=given.digits, percent=given.percent),
        markdown=lambda: result.to_markdown(digits=given.digits, percent=given.percent),
        notes=lambda: [*(f"Failed: {each.reason}" for each in result.failures), *result.notes],
    )


def _found(given: Namespace, indices: IndexChoice | None) -> Found:
    rules = rules_of(given)
    purpose = purpose_of(rules._asdict(), points_of(indices))
    call = call_of(given, [given.reference] if given.reference else [], purpose)
    how = How(call.ours, call.theirs, purpose, rules, indices, call.explainer)
    reference, *runs = given.files
    # Explanations from several threads would be mixed up.
    jobs = 1 if given.explain else jobs_from(given.jobs)
    return in_files(reference, list(map(_source, runs)), how, jobs, None, given.scores)


def _source(word: str) -> Source:
    """NAME=PATTERN gives the method, unless the whole word is a pattern that matches."""
    name, equals, rest = word.partition("=")
    whole = path_pattern(word)
    if not equals or set(name) & set("/{*") or files_of(whole):
        return Source(whole)
    return Source(path_pattern(rest), name)


def _renames(words: list[str]) -> dict[str, str | list[str]]:
    found: dict[str, list[str]] = {}
    for word in words:
        ours, equals, theirs = word.partition("=")
        if not equals:
            raise InputError(f"--column takes FIELD=COLUMN, such as method=algo, not {word!r}.")
        found.setdefault(ours, []).append(theirs)
    return {ours: theirs[0] if len(theirs) == 1 else theirs for ours, theirs in found.items()}


_SCORES = (
    flags.INDICES,
    Flag(
        "--scores",
        "A table of scores, in place of runs or beside them.",
        "FILE",
        for_several="Put all the rows in one file.",
    ),
    Flag("--column", "Which of its columns has a field. Repeatable.", "FIELD=COLUMN", repeats=True),
)
_DESIGN = (
    Flag("--tuning", "How to choose among settings.", choices=get_args(Tuning), default="each"),
    Flag(
        "--absent",
        "A method without a run counts as the worst, or its data set is dropped.",
        choices=get_args(Absent),
        default="worst",
    ),
    Flag("--against", "Measure the claims from this method, and not the first.", "METHOD"),
    Flag("--paired", "Runs with one seed share their data."),
    Flag("--along", "This field is a number that was varied on purpose.", "FIELD"),
    Flag("--keep-going", "Count a run that cannot be read as the worst run."),
    flags.JOBS,
)
_OUTPUT = (
    flags.FORMAT_OR_TABLE,
    Flag("--digits", "After the point, in LaTeX and Markdown.", "N", convert=flags.whole_number),
    Flag("--percent", "Show scores in percent, in LaTeX and Markdown."),
    flags.HTML,
)
COMMAND = Command(
    study,
    {**flags.for_labels(), "Scores": _SCORES, "The study": _DESIGN, "Output": _OUTPUT},
    Flag(
        "files",
        "The references' pattern, then any of runs, each perhaps as NAME=PATTERN.",
        "PATTERN",
    ),
)
