"""An outline as one self-contained page: the verdict, then pictures and sortable tables."""

from collections.abc import Iterable, Iterator
from importlib.resources import files
from typing import Any

from jinja2 import Environment

from clustscore.display.html import as_html
from clustscore.display.outline import Bar, Block, Either, Headline, Notes, Picture, Prose, Section
from clustscore.support.terms import either
from clustscore.support.wording import printable


def as_page(outline: Iterable[Block]) -> str:
    """Whatever is in no section opens the page, apart from routine notes, which end it."""
    blocks = list(_on_page(outline))
    (headline,) = [block for block in blocks if isinstance(block, Headline)]
    notes = [note for block in blocks if isinstance(block, Notes) for note in block.notes]
    opening: list[Block] = [block for block in blocks if not isinstance(block, Notes)]
    doubts = [note for note in notes if not note.is_routine]
    opening.append(Notes(doubts))
    if doubts:
        opening.append(_where_options_go())
    sections = [block for block in blocks if isinstance(block, Section)]
    routine = [note.text for note in notes if note.is_routine]
    if routine:
        routine.append(_where_options_go())
    sections.append(Section("How the labels were read", routine))

    environment = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters["printable"] = printable
    template = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    return environment.from_string(template).render(
        headline=headline, opening=_markup(opening), sections=map(_rendered, sections)
    )


def _where_options_go() -> str:
    """Whoever reads a page may never have seen what made it."""
    call = either("call of clustscore in Python", "clustscore command")
    return f"Any option that a note names goes to the {call} that made this page."


def _on_page(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Either):
            yield from _on_page(block.on_page)
        else:
            yield block


def _markup(blocks: Iterable[Block]) -> list[str]:
    return [as_html(block) for block in blocks if block and isinstance(block, Prose | Bar)]


def _rendered(section: Section) -> dict[str, Any]:
    blocks = list(_on_page(section.blocks))
    return {
        "title": section.title,
        "is_folded": section.is_folded,
        "figures": [block.draw() for block in blocks if isinstance(block, Picture)],
        "blocks": _markup(blocks),
    }
