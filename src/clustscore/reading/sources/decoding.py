"""Bytes into UTF-8 text, without guessing in silence."""

import codecs
from functools import partial
from pathlib import Path

from clustscore.errors import InputError
from clustscore.reading.sources.file import File
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.terms import option

CHUNK = 2**20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"]
_CODE_PAGES += ["cp874", "cp932", "gbk", "cp949", "cp950"]
_CONTROLS = bytes([*range(8), *range(14, 27), *range(28, 32)])


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if a byte-order mark or a pattern of zero bytes says so."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    if b"\0" not in head[:4096]:
        return None
    even, odd = head[:4096:2].count(0), head[1:4096:2].count(0)
    if min(even, odd) == 0 and max(even, odd) > len(head[:4096]) / 4:
        return "utf-16-be" if even else "utf-16-le"
    return None


def refuse_binary(name: str, chunk: bytes) -> None:
    start = chunk[:4096]
    if b"\0" in chunk or len(start) - len(start.translate(None, _CONTROLS)) > 1 + len(start) / 20:
        raise InputError(
            f"{name} is binary, and in no format that holds labels. Save them as CSV, or pass "
            f"{option('encoding')} if it is text."
        )


def as_utf8(file: File) -> File:
    """The file itself if it is in UTF-8, or else a copy, with a note if its encoding is a guess."""
    encoding = _evident_encoding(file)
    if encoding in (None, "utf-8"):
        offset = _first_fault(file.name, file.path)
        if offset is None:
            return file
        encoding = encoding or _code_page(file.name, file.path, offset)
        file = file.noting(
            f"{file.name} is not UTF-8, and was read as {encoding}. If wrong, pass "
            f"{option('encoding')}."
        )
    return file.copied_to(_transcoded(file.name, file.path, encoding, file.space))


def _evident_encoding(file: File) -> str | None:
    with file.path.open("rb", buffering=0) as content:
        head = content.read(4096)
    # A byte-order mark is better evidence than a flag that may be meant for another file.
    if head.startswith(codecs.BOM_UTF8):
        return "utf-8"
    if head.startswith(tuple(_MARKS)):
        return wide_encoding(head)
    return file.asked.encoding or wide_encoding(head)


def _first_fault(name: str, path: Path) -> int | None:
    decoder, offset = codecs.getincrementaldecoder("utf-8")(), 0
    with path.open("rb") as file:
        try:
            while chunk := file.read(CHUNK):
                refuse_binary(name, chunk)
                if not chunk.isascii() or decoder.getstate()[0]:
                    decoder.decode(chunk)
                offset += len(chunk)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            return min(offset + error.start, path.stat().st_size - 1)
    return None


def _code_page(name: str, path: Path, offset: int) -> str:
    from charset_normalizer import from_bytes

    with path.open("rb") as file:
        file.seek(start := max(0, offset - CHUNK))
        lines = file.read(offset - start + CHUNK // 16).splitlines()
    # Whole lines only, as a cut could fall inside a character.
    lines = lines[bool(start) : -1 if path.stat().st_size > offset + CHUNK // 16 else None]
    foreign = list(dict.fromkeys(line for line in lines if not line.isascii()))
    text = b"\n".join(foreign).decode(errors="replace")
    faults = text.count("\ufffd")
    # Text that is mostly UTF-8 is damaged, and any code page would split one label into two.
    if sum(not c.isascii() for c in text) - faults < faults:
        found = from_bytes(b"\n".join(foreign), cp_isolation=_CODE_PAGES, threshold=1.0)
        if found and (best := found.best()):
            plausible = {
                encoding
                for match in found
                if match.chaos <= best.chaos + 0.05 and match.coherence >= best.coherence - 0.2
                for encoding in match.could_be_from_charset
            }
            return "cp1252" if "cp1252" in plausible else best.encoding
    with path.open("rb") as file:
        chunks = (file.read(min(CHUNK, offset - at)) for at in range(0, offset, CHUNK))
        line = 1 + sum(chunk.count(b"\n") for chunk in chunks)
    raise InputError(
        f"{name} has a byte on line {line:,} that is not UTF-8, and its encoding is unclear. "
        f"Mend the line, or pass {option('encoding')}."
    )


def _transcoded(name: str, path: Path, encoding: str, space: Workspace) -> Path:
    copy = space.new_path()
    try:
        with (
            space.writing(),
            path.open(encoding=encoding, newline="") as file,
            copy.open("wb") as out,
        ):
            for text in iter(partial(file.read, CHUNK), ""):
                refuse_binary(name, chunk := text.encode())
                out.write(chunk)
    except LookupError as error:
        raise InputError(
            f"There is no text encoding {encoding!r}. Pass {option('encoding')} a name such as "
            "utf-8, utf-16 or cp1252."
        ) from error
    except UnicodeError as error:
        raise InputError(
            f"{name} is not valid {encoding}: it is cut short, or in another encoding. "
            f"Pass {option('encoding')} to name that."
        ) from error
    return copy
