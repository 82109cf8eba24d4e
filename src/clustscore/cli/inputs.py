"""From the values of the shared flags to what the reader and the rules take."""

from argparse import Namespace
from dataclasses import replace
from typing import Any, cast, get_args

from clustscore.cli.flags import RULES
from clustscore.cli.loading import loaded_indices
from clustscore.cli.streams import tell
from clustscore.errors import InputError
from clustscore.pairing.patterns import compiled
from clustscore.reading.asked import Asked, Purpose, Role
from clustscore.reading.deciding.explaining import Explainer
from clustscore.reading.pairs import Call
from clustscore.results.requests import Request, request_for
from clustscore.rules.options import RuleOptions, Rules, Spelt, rules_from
from clustscore.support.wording import Doubt


def request_of(given: Namespace) -> Request:
    return request_for(
        indices=loaded_indices(given.index),
        interval=given.interval,
        chance=given.chance,
        chance_model=given.chance_model,
        chance_fixed=given.chance_fixed,
        rng=given.seed,
        iou=given.iou,
        sampling=given.sampling,
        keeps_scenes=given.html is not None,
    )


def rules_of(given: Namespace) -> Rules:
    values = {flag.key: vars(given).get(flag.key) for flag in RULES}
    # A flag that was not given, or that this command lacks, leaves the rule at its default.
    options = {key: value for key, value in values.items() if value is not None}
    options["pinned"] = _pins(options.get("pinned"))
    return rules_from(cast(RuleOptions, options))


def _pins(given: list[str] | None) -> Any:
    if not given or given == ["names"]:
        return "names" if given else None
    found = {}
    for pin in given:
        reference, equals, predicted = pin.rpartition("=")
        if not equals:
            raise InputError(f"--pin takes REFERENCE=PREDICTED, or 'names' alone, not {pin!r}.")
        if reference in found:
            raise InputError(f"The reference label {reference!r} is pinned twice. Keep one pair.")
        found[Spelt(reference)] = Spelt(predicted)
    return found


def call_of(given: Namespace, first_labels: list[str], purpose: Purpose) -> Call:
    """`first_labels` are the columns that are asked of the first file."""
    for name, values in (("--id", given.id), ("--read-as", given.read_as)):
        if values and len(values) > 2:
            raise InputError(
                f"{name} can be given twice at most: for the reference, then the predictions."
            )
    if given.id_pattern is not None:
        compiled(given.id_pattern)
    common = Asked(
        id_pattern=given.id_pattern,
        extras={role: getattr(given, role) for role in get_args(Role) if vars(given).get(role)},
        encoding=given.encoding,
        sheet=given.sheet,
        missing_tokens=given.na,
        overlap=given.overlap,
        notes=tuple(map(Doubt, given.notes)),
    )

    def of_side(side: str, labels: list[str], place: int) -> Asked:
        return replace(
            common,
            labels=labels,
            id=given.id[place] if given.id else None,
            format=given.read_as[place] if given.read_as else None,
            header=None if given.header == "auto" else given.header in ("both", side),
        )

    ours = of_side("reference", first_labels, 0)
    theirs = of_side("predicted", given.predicted or [], -1)
    return Call(given.files, ours, theirs, purpose, Explainer(tell if given.explain else None))
