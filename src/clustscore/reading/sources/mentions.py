"""Files of coreference, whose points are mentions: spans of tokens in documents."""

from collections.abc import Iterator, Mapping
from typing import Any

from clustscore.errors import InputError
from clustscore.reading.sources.file import Defines, File
from clustscore.reading.sources.rows import NOTHING, Rows, Wanted
from clustscore.reading.sources.source import Content, Kind, Source
from clustscore.support.wording import quoted

# Each entity's spans, by its name; and those of each document.
Entities = dict[Any, list[tuple[int, int]]]
Corpus = dict[str, Entities]


class Mentions(Source):
    """A column for each set of entities. It has no rows, as each column has its own mentions."""

    def __init__(
        self,
        file: File,
        corpora: Mapping[str, Corpus | Content],
        lengths: Mapping[str, int] | None = None,
    ) -> None:
        defines = Defines(ordered=False, has_names=len(corpora) > 1)
        super().__init__(file.defining(defines), list(corpora))
        self._corpora = list(corpora.values())
        # How many tokens each document has, if the file says.
        self.lengths = lengths or {}

    def content(self, column: int) -> Content:
        corpus = self._corpora[column]
        return corpus if isinstance(corpus, Content) else Content(Kind.MENTIONS)

    def corpus(self, column: int) -> Corpus:
        corpus = self._corpora[column]
        return {} if isinstance(corpus, Content) else corpus

    def sample(self, column: int) -> list[str]:
        return []

    def _batches(self, wanted: Wanted) -> Iterator[Rows]:
        yield NOTHING


def check_new(name: str, document: str, corpus: Corpus) -> None:
    if document in corpus:
        raise InputError(f"{name} has the document {quoted(document)} twice. Keep one.")
