"""Tables and labellings as plain data: dicts of arrays, labels and numbers."""

from pathlib import Path

from clustscore.labellings.clustering import Clustering, as_clustering, content_of
from clustscore.labellings.labelling import Labelling, Origin
from clustscore.labellings.vectors import Vector
from clustscore.pickles.keys import Keys, Plain
from clustscore.reading.asked import Asked
from clustscore.table.covers import SetTable, all_but_sides
from clustscore.table.facts import Facts
from clustscore.table.parts import Parts
from clustscore.table.sets import Sets
from clustscore.table.sides import NO_BACKGROUND, Side
from clustscore.table.table import Pins, Table

_PARTS = Keys("row", "column", "count", "layer", "size", "origin")
_SETS = Keys("labels", "sizes", "cluster", "soft")
_ORIGIN = Keys("column", "remark", "rows", "is_cut", "on_repeats")
_LABELLING = Keys(
    "ids",
    "index",
    "shape",
    "name",
    "notes",
    "spelt",
    "ordered",
    "documents",
    "coordinates",
    "lends_order",
)
_ASKED = Keys(
    "labels",
    "id",
    "id_pattern",
    "extras",
    "format",
    "header",
    "encoding",
    "sheet",
    "missing_tokens",
    "overlap",
    "alone",
)


def plain_table(table: Table) -> Plain:
    reference, predicted, pins = table.reference, table.predicted, table.pins
    background = (reference.background, predicted.background) if table.has_background else None
    return {
        "rows": reference.keys,
        "columns": predicted.keys,
        "row": table.row,
        "column": table.column,
        "count": table.count,
        "row_sums": reference.sums,
        "column_sums": predicted.sums,
        "reference_sets": _plain_sets(getattr(reference, "sets", None)),
        "predicted_sets": _plain_sets(getattr(predicted, "sets", None)),
        "groups": table.groups,
        "parts": table.breakdown and _PARTS.plain(table.breakdown),
        "noise": predicted.noise,
        "background": background,
        "pins": dict(pins.pairs),
        "pins_by_name": pins.by_name,
        "known": pins.known and plain_table(pins.known),
        "ignored": table.ignored and plain_table(table.ignored),
        "local_labels": table.facts.scope == "local",
        "weights_as": table.facts.weights_as,
        "points": table.facts.points,
        "dropped_singletons": table.facts.dropped_singletons,
        "touched": dict(table.facts.touched),
        "notes": table.facts.notes,
    }


def table_from(data: Plain) -> Table:
    ours, theirs = data["background"] or (NO_BACKGROUND, NO_BACKGROUND)
    table = Table(
        reference=Side(data["rows"], data["row_sums"], ours),
        predicted=Side(data["columns"], data["column_sums"], theirs, data["noise"]),
        row=data["row"],
        column=data["column"],
        count=data["count"],
        facts=Facts(
            points=data["points"],
            weights_as=data["weights_as"],
            scope="local" if data["local_labels"] else "global",
            dropped_singletons=data["dropped_singletons"],
            touched=data["touched"],
            notes=data["notes"],
        ),
        pins=Pins(data["pins"], data["pins_by_name"], data["known"] and table_from(data["known"])),
        groups=data["groups"],
        ignored=data["ignored"] and table_from(data["ignored"]),
        breakdown=data["parts"] and Parts(**_PARTS.arguments(data["parts"])),
    )
    if data["reference_sets"] is None:
        return table
    reference = table.reference.with_sets(data["rows"], _sets_from(data["reference_sets"]))
    predicted = table.predicted.with_sets(data["columns"], _sets_from(data["predicted_sets"]))
    return SetTable(reference, predicted, **all_but_sides(table))


def _plain_sets(sets: Sets | None) -> Plain | None:
    return None if sets is None else _SETS.plain(sets)


def _sets_from(data: Plain) -> Sets:
    return Sets(**_SETS.arguments(data))


def plain_clustering(clustering: Clustering) -> Plain:
    content = content_of(clustering)
    if isinstance(content, Labelling):
        return {"labelling": _plain_labelling(content)}
    from clustscore.reading.folders import Folder
    from clustscore.reading.read import ReadFile

    if isinstance(content, Folder):
        return {"folder": content.name, "asked": _ASKED.plain(content.asked)}
    assert isinstance(content, ReadFile)
    whole = content.whole()
    return {
        "file": content.reading.source.name,
        "asked": _ASKED.plain(content.reading.asked),
        "path": str(content.stamp.path),
        "state": content.stamp.state,
        "labelling": whole and _plain_labelling(whole),
    }


def clustering_from(data: Plain) -> Clustering:
    if "asked" not in data:
        return as_clustering(_labelling_from(data["labelling"]))
    from clustscore.reading.folders import Folder
    from clustscore.reading.read import reopened
    from clustscore.reading.sources.file import Stamp

    asked = Asked(**_ASKED.arguments(data["asked"]))
    if "folder" in data:
        return as_clustering(Folder(data["folder"], asked))
    whole = data["labelling"] and _labelling_from(data["labelling"])
    stamp = Stamp(Path(data["path"]), data["state"])
    return as_clustering(reopened(data["file"], asked, stamp, whole))


def _plain_labelling(labelling: Labelling) -> Plain:
    return {
        **_LABELLING.plain(labelling),
        "vector": _plain_vector(labelling.vector),
        "groups": labelling.groups and _plain_vector(labelling.groups),
        "origin": labelling.origin and _ORIGIN.plain(labelling.origin),
    }


def _labelling_from(data: Plain) -> Labelling:
    return Labelling(
        **_LABELLING.arguments(data),
        vector=_vector_from(data["vector"]),
        groups=data["groups"] and _vector_from(data["groups"]),
        origin=data["origin"] and Origin(**_ORIGIN.arguments(data["origin"])),
    )


def _plain_vector(vector: Vector) -> Plain:
    return {"codes": vector.codes, "labels": vector.labels, "sets": _plain_sets(vector.sets)}


def _vector_from(data: Plain) -> Vector:
    return Vector(data["codes"], data["labels"], data["sets"] and _sets_from(data["sets"]))
