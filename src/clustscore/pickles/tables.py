"""Tables and labellings as plain data: dicts of arrays, labels and numbers."""

from dataclasses import fields
from pathlib import Path
from typing import Any

from clustscore.labellings.clustering import Clustering, as_clustering, content_of
from clustscore.labellings.labelling import Labelling, Origin
from clustscore.labellings.vectors import Vector
from clustscore.reading.asked import Asked
from clustscore.table.sets import Sets
from clustscore.table.table import Facts, Parts, Table

Plain = dict[str, Any]


def plain_table(table: Table) -> Plain:
    facts = table.facts
    sets = table.sets or (None, None)
    return {
        "rows": table.rows,
        "columns": table.columns,
        "row": table.row,
        "column": table.column,
        "count": table.count,
        "row_sums": table.row_sums,
        "column_sums": table.column_sums,
        "reference_sets": _plain_sets(sets[0]),
        "predicted_sets": _plain_sets(sets[1]),
        "groups": table.groups,
        "parts": table.parts and table.parts._asdict(),
        "noise": facts.noise,
        "background": facts.background,
        "pins": dict(facts.pins),
        "pins_by_name": facts.pins_names,
        "known": facts.taught and plain_table(facts.taught),
        "local_labels": facts.local,
        "weights_as": facts.weighing,
        "points": facts.kind,
        "touched": dict(facts.touched),
        "notes": facts.notes,
    }


def table_from(data: Plain) -> Table:
    facts = Facts(
        noise=data["noise"],
        background=data["background"],
        pins=data["pins"],
        pins_names=data["pins_by_name"],
        taught=data["known"] and table_from(data["known"]),
        local=data["local_labels"],
        weighing=data["weights_as"],
        kind=data["points"],
        touched=data["touched"],
        notes=data["notes"],
    )
    sets = None
    if data["reference_sets"]:
        sets = Sets(**data["reference_sets"]), Sets(**data["predicted_sets"])
    return Table(
        rows=data["rows"],
        columns=data["columns"],
        row=data["row"],
        column=data["column"],
        count=data["count"],
        row_sums=data["row_sums"],
        column_sums=data["column_sums"],
        has_empty=not (data["row_sums"].all() and data["column_sums"].all()),
        facts=facts,
        groups=data["groups"],
        parts=data["parts"] and Parts(**data["parts"]),
        sets=sets,
    )


def _plain_sets(sets: Sets | None) -> Plain | None:
    return None if sets is None else plain_fields(sets)


def plain_fields(record: Any) -> Plain:
    return {field.name: getattr(record, field.name) for field in fields(record)}


def plain_clustering(clustering: Clustering) -> Plain:
    content = content_of(clustering)
    if isinstance(content, Labelling):
        return {"labelling": _plain_labelling(content)}
    from clustscore.reading.engines.folders import Folder
    from clustscore.reading.read import ReadFile

    if isinstance(content, Folder):
        return {"folder": content.name, "asked": plain_fields(content.asked)}
    assert isinstance(content, ReadFile)
    whole = content.whole()
    return {
        "file": content.reading.source.name,
        "asked": plain_fields(content.reading.asked),
        "path": str(content.stamp.path),
        "state": content.stamp.state,
        "labelling": whole and _plain_labelling(whole),
    }


def clustering_from(data: Plain) -> Clustering:
    if "asked" not in data:
        return as_clustering(_labelling_from(data["labelling"]))
    from clustscore.reading.engines.folders import Folder
    from clustscore.reading.read import reopened
    from clustscore.reading.sources.file import Stamp

    asked = Asked(**data["asked"])
    if "folder" in data:
        return as_clustering(Folder(data["folder"], asked))
    whole = data["labelling"] and _labelling_from(data["labelling"])
    stamp = Stamp(Path(data["path"]), data["state"])
    return as_clustering(reopened(data["file"], asked, stamp, whole))


def _plain_labelling(labelling: Labelling) -> Plain:
    data = labelling._asdict()
    del data["otherwise"]
    data["vector"] = _plain_vector(labelling.vector)
    data["groups"] = labelling.groups and _plain_vector(labelling.groups)
    data["origin"] = labelling.origin and labelling.origin._asdict()
    return data


def _labelling_from(data: Plain) -> Labelling:
    return Labelling(**data)._replace(
        vector=_vector_from(data["vector"]),
        groups=data["groups"] and _vector_from(data["groups"]),
        origin=data["origin"] and Origin(**data["origin"]),
    )


def _plain_vector(vector: Vector) -> Plain:
    return {"codes": vector.codes, "labels": vector.labels, "sets": _plain_sets(vector.sets)}


def _vector_from(data: Plain) -> Vector:
    return Vector(data["codes"], data["labels"], data["sets"] and Sets(**data["sets"]))
