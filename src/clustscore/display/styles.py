"""How a table for a paper writes its figures."""

from decimal import Decimal
from numbers import Integral
from typing import NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.indices.declaration import Declaration
from clustscore.support.arrays import Floats
from clustscore.support.terms import option
from clustscore.support.wording import quoted

_MOST_DIGITS = 15


class Style(NamedTuple):
    digits: int = 3
    percent: bool = False

    @classmethod
    def of(cls, digits: int | None, percent: bool) -> "Style":
        if digits is None:
            return cls(1 if percent else 3, bool(percent))
        if not isinstance(digits, Integral) or not 0 <= digits <= _MOST_DIGITS:
            raise InputError(
                f"{option('digits')} takes a whole number from 0 to {_MOST_DIGITS}, "
                f"not {quoted(digits)}."
            )
        return cls(int(digits), bool(percent))

    def scale_of(self, index: Declaration, scores: Floats) -> int:
        """Only a share is shown in percent. Of an index that is not ours, the scores must tell."""
        is_ours = index.family not in ("user", "given")
        most = index.bounds[1] if is_ours else np.nan_to_num(np.abs(scores)).max(initial=0)
        return 100 if self.percent and most <= 1 else 1

    def text(self, value: float, scale: int) -> str:
        """In decimals, so that a share and its percent round the same way."""
        return f"{Decimal(value) * scale:z.{self.digits}f}"
