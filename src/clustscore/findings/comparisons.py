"""Everything that is found about one prediction, as plain data."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from clustscore.counting.confusion import Confusion, table_of
from clustscore.counting.points import count_points
from clustscore.errors import InputError
from clustscore.findings.account import Account
from clustscore.findings.groups import group_accuracy
from clustscore.findings.notes import notes_on, notes_on_background, notes_on_masks
from clustscore.findings.objects import THRESHOLDS, Objects, thresholds_of
from clustscore.findings.scenes import Scene, worst_scenes
from clustscore.indices.catalogue import IndexChoice, find_indices
from clustscore.indices.declaration import Declaration
from clustscore.indices.scoring import degenerate, group_scores, points_for, prepared, scores_of
from clustscore.inference.chance_level import Chance, chances_of
from clustscore.inference.extrapolation import KEYS, estimate_of, sampled
from clustscore.inference.intervals import Interval, coverage_doubt, intervals_of, weights_doubt
from clustscore.inference.models import Null
from clustscore.inference.settings import N_RESAMPLES, Seed, check_resampling
from clustscore.labellings.clustering import Labels
from clustscore.pairing.points import Points
from clustscore.reading.arguments import pair
from clustscore.rules.options import Options, Rules, rules_from
from clustscore.support.arrays import Floats
from clustscore.support.caching import cached
from clustscore.support.terms import either, option
from clustscore.support.wording import Doubt, listing, plural
from clustscore.table.groups import table_of_group
from clustscore.table.labels import Label, label_texts
from clustscore.table.table import Table

Speller = Callable[[Label], str]


class Request(NamedTuple):
    """What to compute for each table."""

    indices: IndexChoice | None = None
    interval: bool = False
    chance: bool = False
    rng: Seed = None
    null: Null = Null()
    iou: float | Iterable[float] | None = None
    # Whether to keep the images that a page of objects shows.
    keeps_scenes: bool = True

    def checked(self) -> "Request":
        for name in ("interval", "chance"):
            if getattr(self, name) not in (True, False, None):
                raise InputError(f"{name} is True or False. cs.{name} has the other settings.")
        find_indices(self.indices)
        return self if self.iou is None else self._replace(iou=thresholds_of(self.iou))

    @property
    def points(self) -> str:
        """What the indices that were named take the points to be."""
        return points_for(*(index for index, named in find_indices(self.indices).items() if named))


@dataclass(eq=False, repr=False)
class Findings:
    reference: str
    predicted: str
    table: Table
    indices: tuple[Declaration, ...]
    scores: dict[str, float]
    notes: list[str]
    intervals: dict[str, Interval] = field(default_factory=dict)
    chance: dict[str, Chance] = field(default_factory=dict)
    iou: tuple[float, ...] = THRESHOLDS
    scenes: tuple[Scene, ...] = ()

    @cached
    def objects(self) -> list[Objects]:
        """At each threshold; nothing without an index of objects."""
        if not any(map(is_of_objects, self.indices)):
            return []
        return [Objects(self.table, threshold) for threshold in self.iou]

    @property
    def is_of_objects(self) -> bool:
        """Whether the report tells of objects, in place of clusters."""
        return bool(self.indices) and is_of_objects(self.indices[0])

    @cached
    def account(self) -> Account:
        return Account(self.table)

    @property
    def row_text(self) -> Speller:
        return self._spellers[0]

    @property
    def column_text(self) -> Speller:
        return self._spellers[1]

    @cached
    def _spellers(self) -> list[Speller]:
        if self.table.facts.scope == "local":
            return [
                partial(_local_text, label_texts(side.labels))
                for side in (self.table.reference, self.table.predicted)
            ]
        return [
            label_texts(self.account.table.reference.labels),
            label_texts(self.account.predicted.labels),
        ]

    @cached
    def pooled_only(self) -> list[Declaration]:
        """The indices that need whole counts, where fractions add up to them over the groups."""
        table = self.table
        if table.groups is None or table.parts.count.dtype == table.count.dtype:
            return []
        return [index for index in self.indices if index.views.of(table).against_fractions(index)]

    @property
    def group_indices(self) -> list[Declaration]:
        return [index for index in self.indices if index.key in self.group_scores]

    @cached
    def group_scores(self) -> dict[str, Floats]:
        """By index, in the order of the table's groups; NaN where a group has no points."""
        indices = [index for index in self.indices if index not in self.pooled_only]
        found = {} if self.table.groups is None else group_scores(indices, self.table)
        return {index.key: found[index] for index in self.indices if index in found}

    @cached
    def group_means(self) -> dict[str, float]:
        return {key: float(np.nanmean(scores)) for key, scores in self.group_scores.items()}

    @cached
    def group_accuracy(self) -> dict[Label, float]:
        return group_accuracy(self.table)

    def of_group(self, at: int) -> "Findings":
        table = table_of_group(self.table, at)
        found = _scored(table, dict.fromkeys(self.indices, False), self.reference, self.predicted)
        found.iou = self.iou
        return found

    def is_on_reading(self, note: str) -> bool:
        """Whether a note only says how the labels were read."""
        if self.is_of_objects and note in notes_on_background(self.table):
            return True
        return note in self.table.facts.notes and not isinstance(note, Doubt)


def _local_text(text: Speller, label: Label) -> str:
    if not isinstance(label, tuple):
        return text(label)
    group, own = label
    # An entity from a file already carries its document.
    return f"{group}: {own[-1] if isinstance(own, tuple) and own[0] == group else text(own)}"


def is_of_objects(index: Declaration) -> bool:
    return index.points == "pixels"


def findings_of_labels(
    reference: Labels | Confusion,
    predicted: Labels | None,
    options: Options,
    request: Request,
    names: tuple[str, str],
) -> Findings:
    if request.points != "pixels" or isinstance(reference, Confusion) or predicted is None:
        return findings_of(table_of(reference, predicted, options, request.points), request, *names)
    rules = rules_from(options)
    points = pair({"reference": reference, "predicted": predicted}, options, request.points)
    found = findings_of_points(points, rules, request, names)
    if len(points.shape or ()) > 2 and points.groups is None and not points.facts.notes:
        found.notes.append(
            "The arrays are scored as one volume. If their first axis counts separate images, "
            "pass groups=np.indices(reference.shape)[0] and local_labels=True."
        )
    return found


def findings_of_points(
    points: Points, rules: Rules, request: Request, names: tuple[str, str]
) -> Findings:
    found = findings_of(count_points(points, rules), request, *names)
    if found.is_of_objects and request.keeps_scenes:
        found.scenes = worst_scenes(points, found.objects[0])
    return found


def findings_of(table: Table, request: Request, reference: str, predicted: str) -> Findings:
    found = _scored(table, find_indices(request.indices, table), reference, predicted)
    if not found.indices:
        first, *_ = find_indices(request.indices, table)
        raise InputError(first.views.of(table).obstacle(first))
    if request.iou is not None:
        found.iou = thresholds_of(request.iou)
        if not found.objects:
            raise InputError(
                f"{either('iou', '--iou')} sets the thresholds at which objects match, but no "
                f"index scores objects. Pass {option('indices', 'objects')}, or leave it out."
            )
    if not (request.interval or request.chance):
        return found
    table, estimates = found.table, {index: found.scores[index.key] for index in found.indices}
    check_resampling(table, N_RESAMPLES)
    if request.chance:
        levels, doubts = chances_of(estimates, table, request.null, N_RESAMPLES, request.rng)
        found.chance.update((index.key, level) for index, level in levels.items())
        found.notes += doubts
    if request.interval:
        intervals = intervals_of(estimates, table, 0.95, N_RESAMPLES, request.rng)
        found.intervals.update((index.key, interval) for index, interval in intervals.items())
        found.notes += filter(None, [coverage_doubt(table, *estimates), weights_doubt(table)])
    return found


def _scored(
    table: Table, wanted: Mapping[Declaration, bool], reference: str, predicted: str
) -> Findings:
    """An index that was named and cannot score the table is an error. Any other is left out."""
    table, repeats = prepared(table, *wanted)
    values = scores_of(table, wanted)
    left_out = [index for index in wanted if index not in values]
    scores = {index.key: value or 0.0 for index, value in values.items()}
    notes = [*notes_on_masks(table, list(values)), *table.facts.notes]
    if repeats:
        notes.append(repeats)
    notes += notes_on(table, list(values), scores)
    if left_out:
        notes.append(f"Left out {', '.join(i.key for i in left_out)}: {_lack(table, left_out)}.")
    if undefined := [index for index, value in values.items() if value is None]:
        notes.append(degenerate(*undefined))
    found = Findings(reference, predicted, table, tuple(values), scores, notes)
    if keys := ", ".join(index.key for index in found.pooled_only):
        notes.append(f"The groups have no {keys}: that needs whole counts, and theirs are not.")
    return found


def _lack(table: Table, left_out: Iterable[Declaration]) -> str:
    if table.overlap:
        return "they have no meaning where a point is in several clusters"
    if any(index.views.of(table).lacks_reference(index) for index in left_out):
        return "they need a reference cluster, and no point is in one"
    return "they need whole counts here, which this table does not have"


def extrapolated(
    points: Points, rules: Rules, wanted: IndexChoice | None, sampling: str, names: tuple[str, str]
) -> Findings:
    """Estimates for the whole prediction, with the account of the sampled entities."""
    table, entities = sampled(points, rules)
    indices = tuple(find_indices(wanted or KEYS))
    found = {index.key: estimate_of(index, entities, sampling, 0.95) for index in indices}
    how = "in proportion to their size" if sampling == "size" else "uniformly"
    note = (
        f"{listing(found, most=6)}: estimated for the whole prediction from the "
        f"{plural(len(entities.size), 'reference cluster')}, taken as drawn {how}. The "
        "clusters' own figures count the sampled points only."
    )
    # That a sample lacks most of the prediction's ids is no news.
    notes = [each for at, each in enumerate(points.facts.notes) if at not in points.lack_notes]
    scores = {key: interval.estimate for key, interval in found.items()}
    return Findings(*names, table, indices, scores, [*notes, note], found)
