"""Two columns, a cluster and one of its members, as MMseqs2 writes them."""

from dataclasses import replace
from pathlib import Path

from clustscore.errors import InputError
from clustscore.reading.formats.table import Delimited
from clustscore.reading.sources.source import Hints, Source
from clustscore.reading.sources.workspace import Workspace


def is_mmseqs(name: str, head: bytes) -> bool:
    """Each cluster is named after its first member, and no member comes twice."""
    lines = head[: 2**16].splitlines()
    rows = [line.split(b"\t") for line in (lines[:-1] if len(head) > 2**16 else lines) if line]
    if not rows or any(len(row) != 2 for row in rows):
        return False
    members = {member: cluster for cluster, member in rows}
    is_named = name.endswith(("_cluster.tsv", "_clu.tsv"))
    return (
        len(members) == len(rows)
        and all(members.get(cluster) == cluster for cluster, _ in rows)
        and (is_named or not rows[0][0].isdigit())
    )


def read_cluster_member(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    with path.open("rb") as file:
        separator = "\t" if b"\t" in file.readline(2**16) else None
    source = Delimited(name, path, replace(hints, header=bool(hints.header)), space, separator)
    if len(source.columns) != 2:
        raise InputError(
            f"{name} must have two columns, a cluster and a member, but has {len(source.columns)}."
        )
    source.id_column, source.label_column, source.is_ordered = 1, 0, False
    return source
