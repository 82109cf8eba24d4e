"""What a column's name and first values say about it."""

from dataclasses import dataclass
from itertools import pairwise

from clustscore.pairing.patterns import cut
from clustscore.reading.sources.source import Kind, Source, folded
from clustscore.reading.sources.tokens import (
    LABEL_NAME,
    are_scores,
    is_number,
    present,
    whole_number,
)
from clustscore.support.caching import cached, once
from clustscore.support.regex import regex

TOO_MANY_TO_SAMPLE = 200
_LAST_SAMPLED = 50
_ID_NAME = regex(
    r"(cell|node|record|sample|point|item|row|obs|doc|mention|unique)?(id|name)s?|u?uid|key|"
    r"index|idx|(cell)?barcodes?|cell|node|vertex|record|sample|row|unnamed:0|"
)
_INDEX_NAMES = ("", "index", "level0", "unnamed:0")


@once
def plain_columns(source: Source) -> list[int]:
    """Those that hold a value for each row."""
    return [at for at in range(len(source.columns)) if source.content(at).kind is Kind.VALUES]


def sampled_columns(source: Source) -> list[int]:
    """Of a wide table, those at both ends: ids stand before the features, or after them."""
    plain = plain_columns(source)
    return plain[:TOO_MANY_TO_SAMPLE] + plain[TOO_MANY_TO_SAMPLE:][-_LAST_SAMPLED:]


@dataclass(frozen=True, eq=False, repr=False)
class Column:
    """What a sample shows of one column."""

    source: Source
    at: int
    # What its values would be cut to, if they were the ids.
    id_pattern: str | None = None

    @property
    def title(self) -> str:
        return self.source.title(self.at)

    @cached
    def name(self) -> str | None:
        """Folded; None in a file without names."""
        return folded(self.source.columns[self.at]) if self.source.defines.has_names else None

    @cached
    def cells(self) -> list[str]:
        return self.source.sample(self.at)

    @cached
    def as_ids(self) -> set[str]:
        return set(cut(present(self.cells), self.id_pattern))

    @property
    def is_the_formats_id(self) -> bool:
        return self.at == self.source.defines.id_column

    @property
    def has_id_name(self) -> bool:
        """An empty name counts, as it is that of an index."""
        return self.name is not None and _ID_NAME.fullmatch(self.name) is not None

    @property
    def has_label_name(self) -> bool:
        return LABEL_NAME.search(self.source.columns[self.at].lower()) is not None

    @property
    def has_rank_name(self) -> bool:
        return (self.name or "").endswith("rank")

    @property
    def has_row_number_name(self) -> bool:
        return self.name in (None, *_INDEX_NAMES)

    @cached
    def integers(self) -> list[int] | None:
        numbers = []
        for cell in present(self.cells):
            number = whole_number(cell)
            if number is None:
                return None
            numbers.append(number)
        return numbers or None

    @property
    def is_numbered_index(self) -> bool:
        """AnnData numbers its `obs_names` if it is given none."""
        return self.name in (*_INDEX_NAMES, "obsnames") and bool(self.integers)

    @property
    def comes_first(self) -> bool:
        """At the start of its file, or between the index and the labels."""
        if self.at == 1 and len(self.source.columns) > 2:
            return Column(self.source, 0).is_numbered_index
        return self.at == 0

    @property
    def is_named_for_ids(self) -> bool:
        """Also as `customer_id` is, which says so only of a column that holds distinct values."""
        return not self.is_numbered_index and (self.has_id_name or (self.name or "").endswith("id"))

    @property
    def is_named_for_names(self) -> bool:
        """Libraries of graphs number the nodes anew, and keep the old numbers under such a name."""
        return self.name in ("name", "nxname", "nodename", "vertexname", "label")

    @property
    def is_plainly_for_ids(self) -> bool:
        is_first = self.at == 0 and not self.has_rank_name
        return is_first or self.is_numbered_index or self.is_named_for_ids

    @cached
    def counts_from(self) -> int | None:
        """Where it starts, if it merely numbers the rows."""
        numbers = self.integers
        if numbers and numbers[0] in (0, 1) and all(b == a + 1 for a, b in pairwise(numbers)):
            return numbers[0]
        return None

    @cached
    def holds_scores(self) -> bool:
        return are_scores(self.cells)

    @cached
    def is_distinct(self) -> bool:
        known = present(self.cells)
        return len(set(known)) == len(known) > 0.9 * len(self.cells) and not self.holds_scores

    @property
    def is_shuffled(self) -> bool:
        """Whether these are numbered ids in another order than their own."""
        numbers = self.integers
        return bool((self.at == 0 or self.has_id_name) and numbers and numbers != sorted(numbers))

    @property
    def is_mostly_empty(self) -> bool:
        """As a column of remarks is. One that is named for labels has to be quite empty."""
        most = 0 if self.has_label_name else (len(self.cells) - 1) // 2
        return sum(map(bool, self.cells)) <= most

    @property
    def is_row_name(self) -> bool:
        """The unnamed column of pandas and R, or the empty margin of a sheet."""
        if self.name not in ("", "unnamed:0") or len(plain_columns(self.source)) == 1:
            return False
        return self.at == 0 or not any(self.cells) or self.is_distinct

    def holds_ids(self, *, labels_are_elsewhere: bool = False) -> bool:
        source = self.source
        if self.is_the_formats_id:
            return True
        if len(plain_columns(source)) == 1 or self.at == source.defines.label_column:
            return False
        if self.has_id_name:
            if source.is_summary(self.at):
                return False
            mostly_differ = 2 * len(set(self.cells)) > len(self.cells)
            return (source.may_overlap or mostly_differ) and any(self.cells)
        if not self.is_distinct or (self.has_label_name and not labels_are_elsewhere):
            return False
        if self.at == 0 or (self.name or "").endswith(("idx", "index")):
            return True
        # A few distinct numbers may be labels by chance.
        return len(self.cells) >= 20 or not all(map(is_number, present(self.cells)))
