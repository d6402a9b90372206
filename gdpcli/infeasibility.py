"""Why a model has no point, and what would give it one."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from gdpcli.errors import Place

type End = Literal["lower", "upper"]
type Member = tuple[str, Place | None]
"""A constraint, proposition or disjunction outside all terms. The links of a chain are one member."""


class Bound(NamedTuple):
    variable: str
    end: End
    value: float

    @property
    def relation(self) -> str:
        return ">=" if self.end == "lower" else "<="

    def __str__(self) -> str:
        return f"{self.variable} {self.relation} {self.value + 0.0:.15g}"


@dataclass(frozen=True, slots=True)
class Shortfall:
    """A conflict in numbers. The shares above 0 add up to `needed`, and those below 0 to minus `available`.

    Where no such sum is known, one constraint has a share, and the others together make up the other side.
    """

    needed: float
    available: float
    shares: Mapping[Member | Bound, float]


@dataclass(frozen=True, slots=True)
class Conflict:
    """Members that cannot hold together within the `used_bounds`, whatever the other bounds are."""

    members: tuple[Member, ...]
    minimal: bool
    used_bounds: tuple[Bound, ...] = ()
    shortfall: Shortfall | None = None

    @property
    def bounds(self) -> list[str]:
        return [str(bound) for bound in self.used_bounds]


def decimal_sum(number: float, amount: float) -> float:
    """As a user would add them, so that a bound of 0.1 and a change of 2.9 admit the integer 3."""
    return float(Decimal(repr(float(number))) + Decimal(repr(float(amount))))


class Change(NamedTuple):
    """An amount added to a right side or a bound. `before` is its value, if it is a plain number."""

    name: str
    amount: float
    before: float | None = None
    end: End | None = None


@dataclass(frozen=True, slots=True)
class Repair:
    """The least changes that give the model a point, and the best point under them.

    It is `optimal` if both are proven, and `infeasible` if no change of the named parts is enough.
    """

    status: str
    message: str = ""
    steps: tuple[Change, ...] = ()
    is_least: bool = False
    objective: float | None = None
    point: tuple[float, ...] | None = None

    @property
    def changes(self) -> dict[str, float]:
        return {step.name: step.amount for step in self.steps}
