"""What a report calls its points, clusters and groups."""

from clustscore.display.blocks import NAME
from clustscore.findings.comparisons import Findings
from clustscore.support.wording import plural, points_in, printable
from clustscore.table.groups import group_places


def size_of(result: Findings, total: float) -> str:
    facts = result.table.facts
    if facts.points and not facts.weights_as:
        return plural(total, facts.points.removesuffix("s"))
    return points_in(total, weighted=bool(facts.weights_as))


def group_noun(result: Findings) -> str:
    facts = result.table.facts
    if facts.points == "pixels" and facts.scope == "local":
        return "image"
    return "document" if facts.points == "mentions" else "group"


def cluster_noun(result: Findings) -> str:
    return "object" if result.is_of_objects else "cluster"


def extent(result: Findings) -> str:
    groups = len(group_places(result.table))
    within = f" in {plural(groups, group_noun(result))}" if groups else ""
    return size_of(result, result.table.n) + within


def predicted_name(result: Findings, label: object) -> str:
    table = result.table
    if table.has_background and label == table.predicted.background:
        return "(missed)" if label is None else f"{label} (background)"
    name = printable(result.column_text(label), NAME if table.facts.scope == "local" else NAME // 2)
    if label is not None and label == table.predicted.noise:
        return f"{name} (noise)"
    return name
