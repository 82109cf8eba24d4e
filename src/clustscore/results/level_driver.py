"""From points whose reference has paths to `Levels`: count once, then rank at each level."""

from collections.abc import Callable, Iterable, Mapping

from clustscore.errors import InputError
from clustscore.findings.mixing import mixed_by_level, mixed_pairs
from clustscore.findings.parents import tree_of
from clustscore.pairing.paths import Paths, level_in_errors
from clustscore.pairing.points import Points
from clustscore.pairing.predictions import Prediction
from clustscore.results.driver import leaderboard_of
from clustscore.results.leaderboards import Leaderboard
from clustscore.results.levels import Levels
from clustscore.results.requests import Request
from clustscore.rules.options import Rules
from clustscore.support.mappings import LazyMapping
from clustscore.support.wording import quoted
from clustscore.table.labels import Label

OnPaths = tuple[Prediction, Paths]
# As `Together`.
TogetherOnPaths = Callable[[Label, Label], tuple[Points, Paths]]


def levels_of(
    predictions: Iterable[OnPaths], together: TogetherOnPaths, rules: Rules, request: Request
) -> Levels:
    counted = [(_counted(prediction, rules), paths) for prediction, paths in predictions]
    _, paths = counted[0]
    request = request._replace(keeps_scenes=False)
    boards = {level: _board(level, counted, together, rules, request) for level in paths.labels}
    return _with_mixing(boards, counted)


def _counted(prediction: Prediction, rules: Rules) -> Prediction:
    """With an entry for each path and predicted label. At a level, the table merges their rows."""
    points = prediction.points
    sets = points.vectors["predicted"].sets
    if sets is not None and sets.soft is None and sets.sizes.max(initial=0) > 1:
        raise _overlapping(prediction.name)
    return prediction._replace(points=points.as_entries(by_size=rules.weights_as == "sizes"))


def _overlapping(name: Label) -> InputError:
    return InputError(
        f"The prediction {quoted(name)} puts some points in several clusters. Levels need one "
        "label for each point: choose one, or score each level alone with compare."
    )


def _board(
    level: Label, counted: list[OnPaths], together: TogetherOnPaths, rules: Rules, request: Request
) -> Leaderboard:
    def both(first: Label, other: Label) -> Points:
        points, paths = together(first, other)
        return paths.at(level, points)

    predictions = (
        one._replace(against=str(level), points=paths.at(level, one.points))
        for one, paths in counted
    )
    with level_in_errors(level):
        return leaderboard_of(predictions, both, rules, request)


def _with_mixing(boards: Mapping[Label, Leaderboard], counted: list[OnPaths]) -> Levels:
    *_, finest = boards.values()
    tables, trees, notes = [], [], []
    for prediction, paths in counted:
        table = finest[prediction.name]._table
        if table.overlap:
            raise _overlapping(prediction.name)
        tree = tree_of(paths, prediction.points, table)
        tables.append(table)
        trees.append(tree)
        notes += [*paths.notes, *tree.notes]
    # A report shows what one prediction mixes, so the others wait until they are asked for.
    places = {prediction.name: at for at, (prediction, _) in enumerate(counted)}
    mixed = LazyMapping(places, lambda at: mixed_by_level(tables[at], trees[at]))
    pairs = LazyMapping(places, lambda at: mixed_pairs(tables[at], trees[at]))
    return Levels(boards, mixed, pairs, tuple(dict.fromkeys(notes)))
