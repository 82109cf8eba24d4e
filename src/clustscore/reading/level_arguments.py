"""From the arguments of `compare_levels` to paired points."""

from collections.abc import Mapping
from typing import Any

from clustscore.labellings.clustering import as_clustering
from clustscore.labellings.labelling import Labelling
from clustscore.pairing.labellings import pair_labellings
from clustscore.pairing.paths import Paths, as_one_reference
from clustscore.pairing.points import Points
from clustscore.reading.arguments import inputs_of, is_from_a_file, labelling_for, pair
from clustscore.rules.options import Rules
from clustscore.support.wording import quoted
from clustscore.table.labels import Label


class LevelledReference:
    """The levels become paths once, however many predictions there are."""

    def __init__(
        self, levels: Mapping[Label, Any], options: Mapping[str, Any], rules: Rules, points: str
    ) -> None:
        self._levels, self._options, self._points = levels, options, points
        self._rules = rules
        alone = {
            level: labelling_for(quoted(level), labels, options, points)
            for level, labels in levels.items()
        }
        self.labelling, self._paths = as_one_reference(alone, rules)
        self.size, self.shape = len(self.labelling.vector.codes), self.labelling.shape

    @property
    def most_clusters(self) -> int:
        return max(int(vector.codes.max()) + 1 for vector in self._paths.labels.values())

    def paired(self, predictions: dict[str, Any]) -> tuple[Points, Paths]:
        """With the predictions by the names of their sides."""
        if all(map(is_from_a_file, [*self._levels.values(), *predictions.values()])):
            each = [self._beside(labels, predictions) for labels in self._levels.values()]
            if len({inputs["reference"].ids is None for inputs in each}) == 1:
                levels = [inputs["reference"] for inputs in each]
                by_name = dict(zip(self._levels, levels, strict=True))
                reference, paths = as_one_reference(by_name, self._rules)
                return pair_labellings(each[0] | {"reference": reference}), paths
        sides = {"reference": as_clustering(self.labelling), **predictions}
        return pair(sides, self._options, self._points), self._paths

    def _beside(self, level: Any, predictions: dict[str, Any]) -> dict[str, Labelling]:
        """Which column of a file holds the ids may show only beside another file."""
        inputs = inputs_of({"reference": level, **predictions}, self._options, self._points)
        assert not isinstance(inputs, Points), "A folder was refused as a level."
        return inputs
