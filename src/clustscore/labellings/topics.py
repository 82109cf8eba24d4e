"""Pairs of topic and probability, as topic models such as gensim's return them."""

from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

from clustscore.errors import InputError
from clustscore.labellings.vectors import Vector
from clustscore.support.arrays import Array
from clustscore.support.wording import Doubt, quoted


def are_topics(values: Sequence[Any] | Array) -> bool:
    return len(values) > 0 and all(map(_is_topic, values))


def _is_topic(value: Any) -> bool:
    if not isinstance(value, tuple) or len(value) != 2:
        return False
    topic, probability = value
    is_fraction = isinstance(probability, Real) and not isinstance(probability, Integral)
    return isinstance(topic, Integral) and is_fraction and 0 <= probability <= 1


def on_topics(side: str, pair: tuple[Any, ...]) -> str:
    return (
        f"The {side} labels look like pairs of topic and probability, such as {quoted(pair)}. Pass "
        "the topics alone: [topic for topic, _ in pairs], or, with a list of pairs for each "
        "document, [max(pairs, key=lambda pair: pair[1])[0] for pairs in documents]. If each pair "
        "is a label, use Clustering.from_labels."
    )


def doubts_on_topics(vector: Vector, side: str) -> tuple[Doubt, ...]:
    """Probabilities seldom repeat. Pairs that often do may be labels, and are only doubted."""
    if vector.labels is None or not any(map(_is_topic, vector.labels[:2])):
        return ()
    pairs = [label for label in vector.labels.tolist() if label is not None]
    if not are_topics(pairs):
        return ()
    # With one probability for each topic, both readings are the same partition.
    if len({topic for topic, _ in pairs}) == len(pairs):
        return ()
    if 2 * len(pairs) > len(vector.codes):
        raise InputError(on_topics(side, pairs[0]))
    return (Doubt(on_topics(side, pairs[0])),)
