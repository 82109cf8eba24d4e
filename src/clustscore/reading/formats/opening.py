"""Tell what kind of file this is, and hand it to its reader."""

import codecs
import csv
import gzip
import sys
import zlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import IO, NamedTuple

from clustscore.errors import InputError
from clustscore.reading.formats import (
    arff,
    arrays,
    cami,
    cdhit,
    clu,
    feather,
    h5ad,
    images,
    json,
    lfr,
    matlab,
    members,
    mentions,
    mmseqs,
    parquet,
    row,
    sipu,
    table,
    uc,
    workbook,
)
from clustscore.reading.sources.decoding import CHUNK, as_utf8, refuse_binary, wide_encoding
from clustscore.reading.sources.memory import MOST_ARRAY, MOST_JSON, MOST_TEXT, check_size
from clustscore.reading.sources.source import Hints, Source, Stamp, unreadable
from clustscore.reading.sources.workspace import QueryError, Workspace
from clustscore.support.terms import option
from clustscore.support.wording import check_choice, suggestion

STANDARD_INPUT = "-"


class Format(NamedTuple):
    title: str
    read: Callable[[str, Path, Hints, Workspace], Source]
    # Whether a file with this name, in lower case, and these first bytes is in the format.
    fits: Callable[[str, bytes], object]
    # Endings that no other format has.
    suffixes: tuple[str, ...] = ()
    is_text: bool = True
    # The limit on its unpacked size, if it is read into memory whole.
    most: int | None = None
    # Whether a table with both labellings could pass for it.
    is_guess: bool = False


def _binary(
    title: str, read: Callable[..., Source], magic: tuple[bytes, ...], *suffixes: str
) -> Format:
    return Format(title, read, lambda _, head: head.startswith(magic), suffixes, is_text=False)


def _by(sniff: Callable[[bytes], bool]) -> Callable[[str, bytes], bool]:
    return lambda _, head: sniff(head)


_TIFF = b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"
# The first that fits is taken.
FORMATS = {
    "parquet": _binary("Parquet", parquet.Parquet, (b"PAR1\x15",), ".parquet", ".pq"),
    "feather": _binary(
        "Feather", feather.read_feather, (b"ARROW1\0", b"FEA1\0"), ".feather", ".arrow"
    ),
    "npy": _binary("a NumPy array", arrays.read_npy, (b"\x93NUMPY",), ".npy")._replace(
        most=MOST_ARRAY
    ),
    "npz": Format("an .npz archive", arrays.read_npz, _by(arrays.is_npz), (".npz",), False),
    "xlsx": _binary(
        "a workbook or another ZIP archive",
        workbook.read_workbook,
        (b"PK\x03\x04",),
        ".xlsx",
        ".xlsm",
    ),
    "mat": _binary("a MATLAB file", matlab.read_mat, (b"MATLAB 5.0", b"MATLAB 7.3")),
    "h5ad": _binary("HDF5", h5ad.read_h5ad, (b"\x89HDF",), ".h5ad"),
    "png": _binary("a PNG image", images.read_png, (b"\x89PNG",), ".png"),
    "tiff": _binary("a TIFF image", images.read_tiff, _TIFF, ".tif", ".tiff"),
    "clstr": Format("CD-HIT's clusters", cdhit.read_clstr, _by(cdhit.is_clstr), (".clstr",)),
    "uc": Format("a .uc file", uc.read_uc, _by(uc.is_uc), (".uc",)),
    "cami": Format("a CAMI binning", cami.read_cami, _by(cami.is_cami)),
    "arff": Format("ARFF", arff.read_arff, _by(arff.is_arff), (".arff",)),
    "conll": Format(
        "CoNLL-2012", mentions.read_conll, _by(mentions.is_conll), (".conll",), most=MOST_TEXT
    ),
    "pajek": Format("a Pajek partition", clu.read_pajek, _by(clu.is_pajek), most=MOST_TEXT),
    "infomap": Format("Infomap's modules", clu.read_infomap, _by(clu.is_infomap), most=MOST_TEXT),
    "pa": Format("a SIPU partition", sipu.read_pa, sipu.is_pa, most=MOST_TEXT),
    "json": Format(
        "JSON", json.read_json, _by(json.is_json), (".json", ".jsonl", ".ndjson"), most=MOST_JSON
    ),
    "memberships": Format(
        "ids with their clusters", lfr.read_lfr, lfr.is_lfr, most=MOST_TEXT, is_guess=True
    ),
    "clusters": Format(
        "member lists", members.read_members, members.are_members, (".cnl",), most=MOST_TEXT
    ),
    "cluster-member": Format(
        "clusters and members", mmseqs.read_cluster_member, mmseqs.is_mmseqs, is_guess=True
    ),
    "row": Format("a row of labels", row.read_row, _by(row.is_row), most=MOST_JSON, is_guess=True),
    "table": Format("a text table", table.Delimited, lambda *_: True),
}
CHOICES = (*FORMATS, "image")
_NOT_LABELS = (b"<!doctype", b"<html", b"<?xml", b"%pdf", b"version https://git-lfs")


def open_source(given: str, hints: Hints, space: Workspace) -> Source:
    name = "standard input" if given == STANDARD_INPUT else given
    if hints.format is not None:
        check_choice(option("format").rstrip("="), hints.format, CHOICES)
    if hints.format == "image":
        hints = replace(hints, format=None, masks=True)
    try:
        path = _local(given, space)
        with path.open("rb") as file:
            packed = file.read(2) == b"\x1f\x8b"
        with gzip.open(path) if packed else path.open("rb") as file:
            form = _format(name, file.read(table.LONGEST_LINE + 1), hints)
            if packed:
                file.seek(0)
                path = _copied(name, file, space, form.most)
        if form.most:
            check_size(name, path.stat().st_size, form.most)
        notes: list[str] = []
        if form.is_text:
            path, notes = as_utf8(name, path, hints.encoding, space)
        csv.field_size_limit(max(csv.field_size_limit(), 2 * table.LONGEST_LINE))
        stamp = Stamp.of(path.resolve()) if path.is_symlink() else None
        source = form.read(name, path, hints, space)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{name} is a gzip file that is cut short or damaged.") from error
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror or error}.") from error
    except csv.Error as error:
        raise InputError(f"Cannot read {name}: {error}. A quote may be unclosed.") from error
    except QueryError as error:
        raise unreadable([name], error) from error
    source.notes[:0], source.stamp = notes, stamp
    return source


def _local(given: str, space: Workspace) -> Path:
    if given == STANDARD_INPUT:
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("'-' reads standard input, but nothing is piped to it.")
        return _copied(given, sys.stdin.buffer, space)
    path = Path(given)
    if "://" in given and not path.exists():
        raise InputError(f"{given} is a URL, and only local files are read. Download it first.")
    if not path.exists():
        near = [str(other) for other in path.parent.iterdir()] if path.parent.is_dir() else []
        raise InputError(f"There is no file {given}.{suggestion(given, near[:1000])}")
    if path.is_dir():
        raise InputError(f"{given} is a folder, which pairs only with another. Name a file in it.")
    if path.is_file():
        return space.plainly_named(path)
    with path.open("rb") as pipe:
        return _copied(given, pipe, space)


def _copied(
    name: str, stream: IO[bytes] | gzip.GzipFile, space: Workspace, most: int | None = None
) -> Path:
    path = space.new_path()
    with path.open("wb") as file:
        while chunk := stream.read(CHUNK):
            file.write(chunk)
            if most:
                check_size(name, file.tell(), most, exact=False)
    return path


def _format(name: str, head: bytes, hints: Hints) -> Format:
    if not head:
        raise InputError(f"{name} holds no labels: it is empty.")
    plain = name.lower().removesuffix(".gz")
    named = next((form for form in FORMATS.values() if plain.endswith(form.suffixes)), None)
    named = FORMATS[hints.format] if hints.format else named
    found = next((f for f in FORMATS.values() if not f.is_text and f.fits(plain, head)), None)
    if found is None and (named is None or named.is_text):
        return _text_format(name, plain, _as_text(name, head, hints), named, hints)
    if plain.endswith((".csv", ".tsv")) and not hints.format:
        named = FORMATS["table"]
    if named and named is not found and not (hints.format == "table" and found):
        actual = f"is {found.title}" if found else "is damaged or in another format"
        raise InputError(f"{name} is named as {named.title}, but it {actual}. Check the file.")
    assert found is not None
    return found


def _as_text(name: str, head: bytes, hints: Hints) -> bytes:
    if wide := wide_encoding(head):
        return head.decode(wide, errors="ignore").encode()
    if head.startswith(b"\xff\xd8\xff"):
        raise InputError(f"{name} is a JPEG image, which blurs labels. Save them as PNG or TIFF.")
    if not hints.encoding:
        refuse_binary(name, head)
    if head.lstrip().lower().startswith(_NOT_LABELS):
        raise InputError(f"{name} is a web page, a document or a pointer, not labels.")
    return head.removeprefix(codecs.BOM_UTF8)


def _text_format(name: str, plain: str, head: bytes, named: Format | None, hints: Hints) -> Format:
    if hints.format in ("clusters", "memberships") and json.is_json(head):
        return FORMATS["json"]
    if named:
        return named
    may_guess = not (hints.alone or hints.header)
    texts = (form for form in FORMATS.values() if form.is_text and (may_guess or not form.is_guess))
    form = next(form for form in texts if form.fits(plain, head))
    is_one_line = len(head) > table.LONGEST_LINE and b"\n" not in head and b"\r" not in head
    if form is FORMATS["table"] and is_one_line:
        raise table.line_too_long(name, 1)
    return form
