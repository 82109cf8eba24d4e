"""The columns of two files that could pair their rows, and what they have in common."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from clustscore.reading.deciding import probes
from clustscore.reading.deciding.columns import Column, plain_columns, sampled_columns
from clustscore.reading.deciding.moves import Values
from clustscore.reading.deciding.own_keys import MOST_TRIED
from clustscore.reading.deciding.plan import Plan, Reading
from clustscore.reading.sources.source import Source
from clustscore.support.caching import cached
from clustscore.support.regex import regex

# Past this, a column is not held in memory only to check it.
_MOST_ROWS_HELD = 10**7
_ID_ENDING = regex("(id|number|no)$")
_ORDER_NAME = regex("rank|order")


class Pair(NamedTuple):
    """A column of the reference's file, and one of the prediction's."""

    ours: Column
    theirs: Column

    @property
    def common(self) -> set[str]:
        return self.ours.as_ids & self.theirs.as_ids

    @property
    def is_named_alike(self) -> bool:
        return bool(self.ours.name) and self.ours.name == self.theirs.name

    @property
    def is_named_nearly_alike(self) -> bool:
        """Also as `patient` and `patient_id` are, if they share values."""
        ours, theirs = (_ID_ENDING.sub("", column.name or "") for column in self)
        return self.is_named_alike or bool(ours and ours == theirs and self.common)

    @property
    def looks_like_ids(self) -> bool:
        if all(c.comes_first or c.is_the_formats_id or c.has_id_name for c in self):
            return True
        if self.is_named_nearly_alike and not self.is_named_alike:
            return True
        return self.are_named_for_ids and bool(self.common)

    @property
    def likeness(self) -> tuple[bool, ...]:
        """Greater is likelier. Without any of these, nothing ties the two together."""
        return bool(self.common), self.looks_like_ids, self.is_named_nearly_alike

    @property
    def are_named_for_ids(self) -> bool:
        return all(column.is_named_for_ids for column in self)

    @property
    def are_of_one_kind(self) -> bool:
        """Both are an index, or neither is."""
        return self.ours.is_numbered_index == self.theirs.is_numbered_index

    @property
    def kinship(self) -> tuple[bool, ...]:
        """What decides among pairs that are as likely."""
        return self.are_named_for_ids, self.are_of_one_kind

    @property
    def are_counters(self) -> bool:
        return all(column.counts_from is not None for column in self)

    @property
    def has_counter(self) -> bool:
        return any(column.counts_from is not None for column in self)

    @property
    def has_numbered_index(self) -> bool:
        return any(column.is_numbered_index for column in self)

    @property
    def may_be_ranks(self) -> bool:
        """Any two orders of as many rows share the numbers 1 to n, so that proves nothing."""
        if self.is_named_alike and not _ORDER_NAME.search(self.ours.title.lower()):
            return False
        doubtful = [column for column in self if not column.is_plainly_for_ids]
        return any(map(_is_an_order_of_rows, doubtful))

    @property
    def variety(self) -> int:
        """The more values a column has, the more it can show of the rows' order."""
        return len(self.ours.as_ids)

    @property
    def can_be_held(self) -> bool:
        return all((column.source.expected_rows or 0) <= _MOST_ROWS_HELD for column in self)

    def digests(self) -> list[probes.Digest]:
        return [probes.digests(column.source, [column.at])[0] for column in self]

    def contradicts(self, key: "Pair") -> bool:
        """Whether rows that the key pairs have other rows' values here."""
        rows = probes.paired_rows(key.ours.source, key.ours.at, key.theirs.source, key.theirs.at)
        return Values.of(*self).have_moved(*rows)

    @property
    def could_agree(self) -> bool:
        """A count of the rows goes only with numbers, and not with one that starts elsewhere."""
        starts = {column.counts_from for column in self}
        if self.is_named_alike or starts == {None}:
            return True
        return starts != {0, 1} and all(column.integers for column in self)


def _is_an_order_of_rows(column: Column) -> bool:
    if not column.integers or column.counts_from is not None:
        return False
    length = probes.length(column.source)
    return max(column.integers) <= length and not probes.exceeds(column.source, column.at, length)


class Side:
    """One file's columns, apart from those that have another part."""

    def __init__(self, reading: Reading, extras: Sequence[int]) -> None:
        self.reading = reading
        self.source = source = reading.source
        defines = source.defines
        self.labels = [source.find(name) for name in reading.asked.labels]
        if not self.labels and defines.label_column is not None:
            self.labels = [defines.label_column]
        plain = sampled_columns(source) if len(plain_columns(source)) > 1 else []
        self.others = [self.column(at) for at in plain if at not in self.labels]
        self.free = [column for column in self.others if column.at not in extras]
        if defines.id_column is not None and defines.label_column is not None:
            self.free = [column for column in self.free if column.is_the_formats_id]

    def column(self, at: int) -> Column:
        return Column(self.source, at, self.reading.asked.id_pattern)

    @cached
    def ids(self) -> list[Column]:
        elsewhere = bool(self.labels)
        return [column for column in self.free if column.holds_ids(labels_are_elsewhere=elsewhere)]

    @property
    def own_ids(self) -> list[Column]:
        """Those that do more than count the rows."""
        return [column for column in self.ids if column.counts_from is None]

    @cached
    def repeating_indexes(self) -> list[Column]:
        return [column for column in self.free if column.name == "" and column not in self.ids]


class Candidates:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        # A copy of the weights in the second file is no id either.
        self.ours = Side(plan.reference, list(plan.reference.extras.values()))
        self.theirs = Side(plan.predicted, copies_of_extras(plan))
        self.sides = self.ours, self.theirs

    @cached
    def id_pairs(self) -> list[Pair]:
        """Both columns look like ids. The likeliest come first."""
        pairs = [Pair(*both) for both in product(self.ours.ids, self.theirs.ids)]
        # Ids that both files name alike belong together, and not with one file's index.
        named = {column for pair in pairs if pair.is_named_nearly_alike for column in pair}
        own = {column for column in named if not column.is_numbered_index}
        likely = [
            pair
            for pair in pairs
            if pair.could_agree and not (pair.has_numbered_index and own.intersection(pair))
        ]
        return sorted(likely, key=lambda pair: (pair.likeness, pair.kinship), reverse=True)

    @cached
    def shared(self) -> list[Pair]:
        """The columns of one name. Without -r, such a one is the labels, or is asked about."""
        if not self.ours.labels:
            return []
        by_name = {column.name: column for column in self.theirs.others if column.name}
        return [Pair(c, by_name[c.name]) for c in self.ours.others if c.name in by_name]

    @property
    def are_equally_long(self) -> bool:
        return probes.length(self.ours.source) == probes.length(self.theirs.source)

    @cached
    def order(self) -> "Order":
        return _order(self.ours.source, self.theirs.source, self.shared)

    @cached
    def witnesses(self) -> list[Pair]:
        """They can show the rows' order, but never pair them.

        One is a copy of the reference beside the predictions. Another is an index whose numbers
        repeat, as after pandas' concat.
        """
        if not self.ours.labels:
            return []
        indexes = zip(self.ours.repeating_indexes, self.theirs.repeating_indexes, strict=False)
        others = self.theirs.others if self.theirs.labels else []
        both = map(Pair._make, product(map(self.ours.column, self.ours.labels), others))
        return [*map(Pair._make, indexes), *(pair for pair in both if pair.is_named_alike)]

    @cached
    def orders(self) -> list["Order"]:
        witnessed = _order(self.ours.source, self.theirs.source, self.witnesses)
        return [self.order, witnessed, _rough_order(self.order, self.shared)]

    @property
    def has_evidence(self) -> bool:
        """Whether some column, other than an index, would show it if the wrong rows were paired."""
        telling = (pair for order in self.orders for pair in order.telling)
        return any(pair.variety > 1 and not pair.has_numbered_index for pair in telling)

    def identify(self, key: Sequence[Pair]) -> bool:
        ours, theirs = columns_of(key)
        sides = (self.ours.source, ours), (self.theirs.source, theirs)
        return all(probes.identifies(source, columns) for source, columns in sides)

    def n_paired(self, key: Sequence[Pair]) -> int:
        ours, theirs = columns_of(key)
        return probes.n_paired(self.ours.source, ours, self.theirs.source, theirs)

    def mostly_pair(self, key: Sequence[Pair]) -> bool:
        ours, theirs = columns_of(key)
        return probes.mostly_pair(self.ours.source, ours, self.theirs.source, theirs)


def most_varied(pairs: Sequence[Pair]) -> list[Pair]:
    """The few that are worth a pass over all the rows."""
    return sorted(pairs, key=lambda pair: pair.variety, reverse=True)[:MOST_TRIED]


def columns_of(key: Sequence[Pair]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    return tuple(pair.ours.at for pair in key), tuple(pair.theirs.at for pair in key)


def copies_of_extras(plan: Plan) -> list[int]:
    """The prediction's columns that are named for weights, groups or marks."""
    source = plan.predicted.source
    return [source.find(name) for name in plan.reference.asked.extras.values() if source.has(name)]


class Order(NamedTuple):
    """What the shared columns say of the rows' order, over all the rows."""

    is_as_long: bool = True
    # Those that hold the same values in both files. Others, such as a score, say nothing.
    telling: Sequence[Pair] = ()
    # Those of them that speak against pairing by position.
    against: Sequence[Pair] = ()


def _order(first: Source, last: Source, shared: list[Pair]) -> Order:
    if not shared:
        return Order()
    ours, theirs = map(probes.digests, (first, last), columns_of(shared))
    is_as_long = ours[0].size == theirs[0].size
    telling, against = [], []
    for pair, a, b in zip(shared, ours, theirs, strict=True):
        values = [probes.sampled_values(column.source, column.at) for column in pair]
        share = len(values[0] & values[1]) / max(min(map(len, values)), 1)
        is_id = pair.is_named_alike and pair.ours.has_id_name and share > 0
        if a.in_any_order == b.in_any_order or is_id or (share >= 0.5 and not is_as_long):
            telling.append(pair)
            if a != b:
                against.append(pair)
    return Order(is_as_long, telling, against)


def _rough_order(exact: Order, shared: list[Pair]) -> Order:
    """By the columns that would be the same, but for rounding or a few rows."""
    # Two runs of a method have nearly the same labels too.
    others = [p for p in shared if p not in exact.telling and not p.ours.has_label_name]
    telling, against = [], []
    for pair in most_varied(others):
        if not pair.can_be_held:
            break
        values = Values.of(*pair)
        if not values.are_nearly_the_same():
            continue
        telling.append(pair)
        if not exact.is_as_long or values.have_moved(slice(None), slice(None)):
            against.append(pair)
    return Order(exact.is_as_long, telling, against)
