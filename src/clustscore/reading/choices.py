"""An answer with its reason, and the way that a list of rules reaches one."""

from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, TypeVar

Value = TypeVar("Value", covariant=True)
Case = TypeVar("Case")
Answer = TypeVar("Answer")


class Choice(NamedTuple, Generic[Value]):
    """The answer to one question of reading."""

    value: Value
    # For --explain. It is empty while nothing is decided.
    because: str = ""
    # For the report, where the choice could surprise.
    notes: tuple[str, ...] = ()
    # The columns that could have been chosen too, and were passed over for their looks.
    left_out: tuple[int, ...] = ()


def first_answer(rules: Iterable[Callable[[Case], Answer | None]], case: Case) -> Answer | None:
    """Ask the rules in order. Each gives its answer, declines with None, or raises a refusal."""
    for rule in rules:
        answer = rule(case)
        if answer is not None:
            return answer
    return None
