"""Two columns, a cluster and one of its members, as MMseqs2 writes them."""

from dataclasses import replace

from clustscore.errors import InputError
from clustscore.reading.formats.base import Evidence, Format, Head, may_be_one_labelling
from clustscore.reading.sources.delimited import find_table
from clustscore.reading.sources.file import Defines, File
from clustscore.reading.sources.source import Source


def _is_mmseqs(head: Head) -> bool:
    """Each cluster is named after its first member, and no member comes twice."""
    if b"\t" not in head.content:
        return False
    rows = [line.split("\t") for line in head.lines if line]
    if not rows or any(len(row) != 2 for row in rows) or not may_be_one_labelling(head):
        return False
    cluster_of = {member: cluster for cluster, member in rows}
    if len(cluster_of) < len(rows) or any(cluster_of.get(first) != first for first, _ in rows):
        return False
    return head.plain_name.endswith(("_cluster.tsv", "_clu.tsv")) or not rows[0][0].isdigit()


def _read(file: File) -> Source:
    with file.path.open("rb") as content:
        separator = "\t" if b"\t" in content.readline(2**16) else None
    asked = replace(file.asked, header=bool(file.asked.header))
    source = find_table(replace(file, asked=asked), separator)
    if len(source.columns) != 2:
        raise InputError(
            f"{file.name} must have two columns, a cluster and a member, but has "
            f"{len(source.columns)}."
        )
    return source


CLUSTER_MEMBER = Format(
    name="cluster-member",
    title="clusters and members",
    evidence=Evidence.SHAPE,
    test=_is_mmseqs,
    read=_read,
    defines=Defines(label_column=0, id_column=1, ordered=False),
)
