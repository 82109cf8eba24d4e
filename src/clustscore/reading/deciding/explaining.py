"""A plan in words, for --explain."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from clustscore.errors import InputError
from clustscore.pairing.patterns import cut
from clustscore.reading.choices import Choice
from clustscore.reading.deciding.formats import Unread, Verdict
from clustscore.reading.deciding.plan import Plan, Reading
from clustscore.reading.sources.delimited import TextTable
from clustscore.reading.sources.mentions import Mentions
from clustscore.reading.sources.separators import ONE_COLUMN
from clustscore.support.wording import listing, quoted

_POINTS_SHOWN = 3
_UNDECIDED = "not decided"
_ROLES = {"sample_weight": "weights", "groups": "groups", "known": "known"}

# What is said, and what it is said of.
Line = tuple[str, str]


class Explainer:
    """Tells each file's reading once, a line at a time. Without `tell`, it does nothing."""

    def __init__(self, tell: Callable[[str], object] | None = None) -> None:
        self._tell = tell
        self._told: set[tuple[str, ...]] = set()

    def formats(self, names: Sequence[str], verdicts: Sequence[Verdict]) -> None:
        """For files that could not all be opened."""
        for at, name in enumerate(names):
            found = _format(verdicts[at]) if at < len(verdicts) else _UNDECIDED
            self._block(name, [("format", found)])

    def folder(self, name: str) -> None:
        self._block(name, [("format", "a folder of files, of which the first is shown")])

    def plan(self, plan: Plan) -> None:
        if self._tell is None:
            return
        reference, predicted = plan.readings
        if plan.is_one_file:
            self.reading(reference, {"reference": reference, "predicted": predicted})
        else:
            self.reading(reference)
            self.reading(predicted)

    def reading(self, reading: Reading, sides: dict[str, Reading] | None = None) -> None:
        if self._tell is None:
            return
        sides = sides or {"labels": reading}
        lines = [("format", _format(reading.format)), *_layout(reading)]
        lines += [(title, _columns(side, side.labels, "none")) for title, side in sides.items()]
        lines.append(("ids", _ids(reading)))
        for role, at in reading.extras.items():
            lines.append((_ROLES[role], f"column {quoted(reading.source.title(at))}"))
        with suppress(InputError):  # the engine will say what is wrong
            lines.append(("points", "; ".join(_points(list(sides.values()))) or _UNDECIDED))
        self._block(reading.source.name, lines)

    def _block(self, name: str, lines: list[Line]) -> None:
        block = (name, *(f"  {title:<10} {text}" for title, text in lines))
        if self._tell is not None and block not in self._told:
            self._told.add(block)
            for line in block:
                self._tell(line)


QUIETLY = Explainer()


def _with_reason(text: str, choice: Choice[object]) -> str:
    return f"{text}, as {choice.because}"


def _format(verdict: Verdict) -> str:
    form = verdict.value
    if isinstance(form, Unread):
        return _with_reason(f"none: it is {form.title}", verdict)
    return _with_reason(f"{form.name} ({form.title})", verdict)


def _layout(reading: Reading) -> Iterator[Line]:
    source = reading.source
    if not isinstance(source, TextTable):
        yield "header", "as the format defines it"
        return
    separator, header = source.layout.separator, source.layout.header
    mark = "none" if separator.value == ONE_COLUMN else quoted(separator.value)
    yield "separator", _with_reason(mark, separator)
    if header is None:
        yield "header", _UNDECIDED
    else:
        line = f"line {source.layout.first.start + 1}" if header.value else "none"
        yield "header", _with_reason(line, header)


def _columns(reading: Reading, choice: Choice[tuple[int, ...]], without: str) -> str:
    if not choice.because:
        return _UNDECIDED
    if not choice.value:
        return _with_reason(without, choice)
    titles = listing((quoted(reading.source.title(at)) for at in choice.value), most=12)
    return _with_reason(f"column{'s' if len(choice.value) > 1 else ''} {titles}", choice)


def _ids(reading: Reading) -> str:
    without = "none, so rows pair by position"
    if isinstance(reading.source, Mentions):
        without = "spans"
    text = _columns(reading, reading.ids, without)
    pattern = reading.asked.id_pattern
    return text if pattern is None else f"{text}; cut by {quoted(pattern)}"


def _points(sides: list[Reading]) -> Iterator[str]:
    source, first = sides[0].source, sides[0]
    columns = [side.labels.value[0] for side in sides if side.labels.value]
    if not columns:
        return
    if isinstance(source, Mentions):
        yield from islice(_mentions(source, columns[0]), _POINTS_SHOWN)
        return
    labels = [source.sample(at)[:_POINTS_SHOWN] for at in columns]
    ids = [cut(source.sample(at)[:_POINTS_SHOWN], first.asked.id_pattern) for at in first.ids.value]
    for row, cells in enumerate(zip(*labels, strict=False)):
        point = " ".join(quoted(column[row]) for column in ids if row < len(column))
        yield f"{point or row + 1} in {' and '.join(map(quoted, cells))}"


def _mentions(source: Mentions, column: int) -> Iterator[str]:
    for document, entities in source.corpus(column).items():
        for entity, spans in entities.items():
            for start, end in spans:
                yield f"{quoted(document)} {start}-{end} in {quoted(entity)}"
