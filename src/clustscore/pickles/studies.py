"""A study as plain data."""

from clustscore.findings.rows import Row, Rows
from clustscore.findings.studies.design import Design
from clustscore.indices.index import as_index, declaration_of
from clustscore.pickles.keys import Keys, Plain
from clustscore.results.studies import Study
from clustscore.studies.given import given_index

_ROW = Keys(
    "method",
    "scores",
    "setting",
    "seed",
    "k_reference",
    "k_predicted",
    "unassigned",
    "runs",
    "deviations",
    dataset="data_set",
    reported="is_reported",
)
_DESIGN = Keys("tuning", "absent", "against", "paired", "along", "best_reference")
_STUDY = Keys("failures", notes="_notes_on_runs", paired_by_references="_is_paired_by_references")


def plain_study(study: Study) -> Plain:
    return {
        **_STUDY.plain(study),
        "rows": list(map(_ROW.plain, study._rows.each)),
        "methods": study._rows.methods,
        "data_sets": study._rows.data_sets,
        # One that is known only by its scores is stored by its name.
        "indices": [
            each.key if each.family == "given" else as_index(each) for each in study._indices
        ],
        "design": _DESIGN.plain(study._design),
    }


def study_from(data: Plain) -> Study:
    rows = [Row(**_ROW.arguments(row)) for row in data["rows"]]
    indices = [
        given_index(each) if isinstance(each, str) else declaration_of(each)
        for each in data["indices"]
    ]
    return Study(
        **_STUDY.arguments(data),
        _rows=Rows(rows, data["methods"], data["data_sets"]),
        _indices=tuple(indices),
        _design=Design(**_DESIGN.arguments(data["design"])),
    )
