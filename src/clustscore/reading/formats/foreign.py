"""Formats that are not read, but are near enough to be passed by mistake.

This list only gives a refusal its name. Safety comes from the tests of the formats that are read.
"""

import re
from typing import NamedTuple

from clustscore.reading.formats.base import Head

SAVE_AS_TABLE = "Save it as a table with a row for each point: its id, then its label."
_SAVE_AS_IMAGE = "Save the labels as TIFF or .npy."
_SAVE_EACH_FRAME = "Save a table with a row for each frame of time: its number, then its speaker."
_SAVE_THE_CLUSTERS = "Pass what the clustering tool wrote, or a table of ids and their labels."
_SAVE_THE_VALUES = "Save the values themselves, one label a line, or as CSV or JSON."
_UNPACK = "Unpack it first, or pack it with gzip."


class Foreign(NamedTuple):
    title: str
    way_out: str
    # Searched for in the file's first bytes.
    pattern: bytes = b""
    # These count only if the lines have several fields.
    endings: tuple[str, ...] = ()

    def fits(self, head: Head) -> bool:
        if self.pattern and re.search(self.pattern, head.content[: 2**13]):
            return True
        if not head.plain_name.endswith(self.endings):
            return False
        return any(len(line.split()) > 1 for line in head.filled_lines[:10])


BINARY = (
    Foreign("a JPEG image, which blurs labels", "Save them as PNG or TIFF.", rb"\A\xff\xd8\xff"),
    Foreign("NIfTI", _SAVE_AS_IMAGE, rb"(?s)\A(.{344}n[+i]1\0|.{4}n[+i]2\0\r\n)"),
    Foreign("DICOM", _SAVE_AS_IMAGE, rb"(?s)\A.{128}DICM"),
    Foreign("NRRD", _SAVE_AS_IMAGE, rb"\ANRRD000\d"),
    Foreign("a MetaImage", _SAVE_AS_IMAGE, rb"\AObjectType = Image"),
    Foreign("a GIF image", _SAVE_AS_IMAGE, rb"\AGIF8[79]a"),
    Foreign("a Netpbm image", _SAVE_AS_IMAGE, rb"\AP[1-6]\s+(#.*\s+)*\d+ \d+\s"),
    Foreign("R's data", "Save the labels with write.csv().", rb"\A(RD[AX][23]\n|X\n\0\0\0)"),
    Foreign("a pickle, which is never loaded", _SAVE_THE_VALUES, rb"\A\x80[\x02-\x05]"),
    Foreign("an SQLite database", SAVE_AS_TABLE, rb"\ASQLite format 3\0"),
    Foreign("an old Excel workbook", "Save it as .xlsx or CSV.", rb"\A\xd0\xcf\x11\xe0"),
    Foreign("BAM", _SAVE_THE_CLUSTERS, rb"\ABAM\x01"),
    Foreign("packed with bzip2", _UNPACK, rb"\ABZh\d1AY"),
    Foreign("packed with xz", _UNPACK, rb"\A\xfd7zXZ"),
    Foreign("packed with Zstandard", _UNPACK, rb"\A\x28\xb5\x2f\xfd"),
    Foreign(
        "a web page, a document or a pointer, not labels",
        "Fetch the file itself, or save its labels as CSV.",
        rb"(?i)\A\s*(<!doctype|<html|<\?xml|%pdf|version https://git-lfs)",
    ),
)

TEXT = (
    Foreign("RTTM", _SAVE_EACH_FRAME, rb"(?m)^(SPEAKER|SPKR-INFO)\s+\S+\s+\S+\s+\S+\s+\S+\s+<NA>"),
    Foreign("a TextGrid", _SAVE_EACH_FRAME, rb'\AFile type = "ooTextFile'),
    Foreign("subtitles", _SAVE_EACH_FRAME, rb"(?m)^[\d:.,]+ --> [\d:.,]+"),
    Foreign(
        "CoNLL-U",
        "Save the mentions as CoNLL-2012, or as JSON lines with doc_key and clusters.",
        rb"\A(#.*\s+)*1(-\d+)?(\t[^\t\n]+){5}\t(\d+|_)(\t[^\t\n]+){3}\r?\n",
        (".conllu",),
    ),
    Foreign(
        "tagged tokens",
        SAVE_AS_TABLE,
        rb"\A(?=(?s:.*)\s[BI]-\w)(?=(?s:.*) O\s)((\S+[ ])+(O|[BIESLU]-\S+)\s*\n){3}",
    ),
    Foreign("brat's annotations", SAVE_AS_TABLE, rb"\AT\d+\t\S+ \d+ \d+"),
    Foreign(
        "FASTA",
        _SAVE_THE_CLUSTERS,
        rb"\A>\S.*\s+([A-Z*.-]{4,}|[ACGTUNacgtun-]{4,})\s*(\n|\Z)",
        (".fasta", ".fa"),
    ),
    Foreign("FASTQ", _SAVE_THE_CLUSTERS, rb"\A@\S.*\s+[A-Za-z.]+\s+\+"),
    Foreign("SAM", _SAVE_THE_CLUSTERS, rb"\A@(HD\tVN|SQ\tSN):", (".sam",)),
    Foreign("VCF", _SAVE_THE_CLUSTERS, rb"\A##fileformat=VCF"),
    Foreign("GFF", _SAVE_THE_CLUSTERS, rb"\A##gff-version", (".gff", ".gff3", ".gtf")),
    Foreign("BED", SAVE_AS_TABLE, endings=(".bed",)),
    Foreign("GMT", "Remove the names and descriptions, or save a table.", endings=(".gmt",)),
    Foreign(
        "a tree in Newick or NEXUS", _SAVE_THE_CLUSTERS, rb"\A(#NEXUS|\([^\n]*\)[^\n(]*;\s*\Z)"
    ),
    Foreign("a graph in DOT", SAVE_AS_TABLE, rb"\A\s*(strict )?(di)?graph\b[^\n]*\s*\{"),
    Foreign("a graph in GML", SAVE_AS_TABLE, rb"\A(Creator .*)?\s*graph\s*\["),
    Foreign("a Matrix Market file", SAVE_AS_TABLE, rb"\A%%MatrixMarket"),
    Foreign("a matrix of MCL's", "Run mcxdump on it.", rb"(?m)^\(mclheader"),
    Foreign(
        "a list of edges",
        _SAVE_THE_CLUSTERS,
        rb"(?im)^# ?FromNodeId\s+ToNodeId",
        (".edgelist", ".edges", ".ncol", ".sif", ".abc", ".adjlist"),
    ),
    Foreign("a vector as R prints it", _SAVE_THE_VALUES, rb"(?m)^\s*\[1,?\] +\S"),
    Foreign(
        "a Series as pandas prints it",
        "Save it with to_csv().",
        rb"(?m)^(Name: .*|Length: \d+, )?dtype: \w+",
    ),
)
