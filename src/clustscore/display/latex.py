"""A table in LaTeX that needs only booktabs, and that fits an article's page."""

import re
import unicodedata
from collections.abc import Iterator

from clustscore.display.outline import Cell, Number, Tabular, longest_tail, numeric_columns, panels
from clustscore.support.regex import regex
from clustscore.support.wording import printable

# In points: the text of LaTeX's own article, which is narrower than most journals'.
_WIDTH, _HEIGHT = 345, 470
_PADDING = 4
# Each size with the width of a digit and the height of a line, largest first.
_SIZES = {"small": (4.7, 11), "footnotesize": (4.3, 9.5), "scriptsize": (4.0, 8)}
_CONTINUED = r"\addtocounter{table}{-1}\caption[]{Continued.}"
_EMPHASES = {None: "{}", "best": r"\textbf{{{}}}", "tied": r"\underline{{{}}}"}
_ESCAPES = {
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # At the start of a row, the line break before it would take these for its own.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    '"': r"\texttt{\symbol{34}}",
    "`": r"\textasciigrave{}",
    "±": r"$\pm$",
    "†": r"$^\dagger$",
    "–": "--",
    "−": "$-$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "Š": r"\v{S}",
    "á": r"\'a",
}
_GREEK = regex(r"GREEK (SMALL|CAPITAL) LETTER (?!OMICRON)(\w+)")
_GREEK_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"


def as_latex(table: Tabular) -> str:
    """One that is too wide goes on in panels below, and one that is too long on further pages."""
    fitting = (size for size, (digit, _) in _SIZES.items() if _width(table, digit) <= _WIDTH)
    size = next(fitting, "scriptsize")
    digit, line = _SIZES[size]
    most_lines = int(_HEIGHT / line)
    wide = panels(table, lambda some: _width(some, digit) <= _WIDTH)
    parts = [part for panel in wide for part in _in_lengths(panel, most_lines - 4)]
    caption = rf"\caption{{{_escaped(table.caption)}}}"
    floats = []
    for at, page in enumerate(_in_pages(parts, most_lines)):
        body = "\n\n\\medskip\n".join(map(_tabular, page))
        opening = [r"\begin{table}[tbp]", r"\centering", _CONTINUED if at else caption]
        setting = [r"\smallskip", rf"\{size}", rf"\setlength{{\tabcolsep}}{{{_PADDING}pt}}"]
        floats.append("\n".join([*opening, *setting, body, r"\end{table}"]))
    return "% Needs \\usepackage{booktabs}.\n" + "\n\n".join(floats)


def _width(table: Tabular, digit: float) -> float:
    """An estimate, in points, that errs on the wide side."""
    lines = [table.header or (), *table.rows]
    widths = [
        max(map(_length, column)) * digit + 2 * _PADDING for column in zip(*lines, strict=True)
    ]
    total, start = widths[0], 1
    for name, length in table.spans or [("", len(widths) - 1)]:
        total += max(sum(widths[start : start + length]), _length(name) * digit + 2 * _PADDING)
        start += length
    return total


def _length(cell: Cell) -> float:
    """In digits. Capitals are wider, and so is bold type."""
    if isinstance(cell, Number):
        return len(cell.text) + len(cell.tail) - 0.3
    return sum(1.5 if letter.isupper() or letter in "mw%&@" else 1.05 for letter in cell)


def _in_lengths(table: Tabular, most_rows: int) -> Iterator[Tabular]:
    count = -(-len(table.rows) // most_rows)
    each = -(-len(table.rows) // count)
    for start in range(0, len(table.rows), each):
        yield table._replace(rows=table.rows[start : start + each])


def _in_pages(parts: list[Tabular], most_lines: int) -> Iterator[list[Tabular]]:
    page: list[Tabular] = []
    for part in parts:
        if page and sum(len(each.rows) + 4 for each in (*page, part)) > most_lines:
            yield page
            page = []
        page.append(part)
    yield page


def _tabular(table: Tabular) -> str:
    kinds = "".join("r" if is_numeric else "l" for is_numeric in numeric_columns(table))
    columns = [_aligned(column) for column in zip(*table.rows, strict=True)]
    lines = [
        rf"\begin{{tabular}}{{{kinds}}}",
        r"\toprule",
        *_spans(table),
        _row(list(map(_escaped, table.header or ()))),
        r"\midrule",
        *(_row(list(cells)) for cells in zip(*columns, strict=True)),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines)


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _spans(table: Tabular) -> Iterator[str]:
    if not table.spans:
        return
    names, rules, start = [""], [], 2
    for name, length in table.spans:
        names.append(rf"\multicolumn{{{length}}}{{c}}{{{_escaped(name)}}}")
        rules.append(rf"\cmidrule(lr){{{start}-{start + length - 1}}}")
        start += length
    yield _row(names)
    yield " ".join(rules)


def _aligned(column: tuple[Cell, ...]) -> list[str]:
    """What follows the figures gets one width, so that they and their ± signs line up."""
    longest = longest_tail(column)
    return [_cell(cell, longest) for cell in column]


def _cell(cell: Cell, longest: str) -> str:
    if not isinstance(cell, Number):
        return _escaped(cell)
    figure = _EMPHASES[cell.emphasis].format(_escaped(cell.text.replace("-", "−")))
    if _form(cell.tail) == _form(longest):
        return figure + _escaped(cell.tail)
    tail = rf"\rlap{{{_escaped(cell.tail)}}}" if cell.tail else ""
    return rf"{figure}{tail}\phantom{{{_escaped(_form(longest))}}}"


def _form(text: str) -> str:
    return re.sub(r"\d", "0", text)


def _escaped(text: str) -> str:
    # Two hyphens would become a dash.
    pieces = re.split(r"(?<=-)(?=-)", printable(text))
    return "{}".join("".join(map(_letter, piece)) for piece in pieces)


def _letter(letter: str) -> str:
    """pdfLaTeX has Greek letters only in mathematics."""
    if letter in _ESCAPES or letter.isascii():
        return _ESCAPES.get(letter, letter)
    greek = _GREEK.fullmatch(unicodedata.name(unicodedata.normalize("NFKC", letter)[0], ""))
    if greek is None:
        return letter
    name = greek[2].replace("LAMDA", "LAMBDA").lower()
    if greek[1] == "SMALL":
        return rf"$\{name}$"
    return rf"$\{name.title()}$" if name.title() in _GREEK_CAPITALS.split() else letter
