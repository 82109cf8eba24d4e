"""The file of --outcomes, which grows by a prediction at a time."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from clustscore.cli.outputs import output_file
from clustscore.errors import InputError
from clustscore.pairing.points import Points
from clustscore.pairing.predictions import Prediction
from clustscore.rules.options import Rules


@contextmanager
def outcome_file(
    path: Path | None, rules: Rules
) -> Iterator[Callable[[Iterable[Prediction]], Iterator[Prediction]]]:
    """Yield a function that passes predictions on, and adds each to the file if there is one."""
    if path is None:
        yield iter
        return
    with output_file(path) as append:
        yield _OutcomeFile(append, rules).passing


class _OutcomeFile:
    def __init__(self, append: Callable[[bytes], None], rules: Rules) -> None:
        self._append, self._rules = append, rules
        self._header = b""

    def passing(self, predictions: Iterable[Prediction]) -> Iterator[Prediction]:
        for prediction in predictions:
            yield prediction
            self._add(str(prediction.name), prediction.points)

    def _add(self, prediction: str, points: Points) -> None:
        from clustscore.display.outcomes import header, lines
        from clustscore.findings.outcomes import Outcomes

        outcomes = Outcomes(points, self._rules)
        own_header = header(has_groups=points.groups is not None)
        if not self._header:
            self._header = own_header
            self._append(own_header)
        if own_header != self._header:
            raise InputError(
                "Only some of the predictions have groups, so their outcomes do not fit one file. "
                "Pass --outcomes with one prediction at a time."
            )
        for some in lines(prediction, outcomes):
            self._append(some)
