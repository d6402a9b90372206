"""What a block's tree is asked, and what it answers. Columns are numbered as in the whole program."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from gdpcli.lifting.forms import Form
from gdpcli.lifting.program import Row
from gdpcli.search.decomposition.extraction import Box, Values

type Manner = Literal["full", "lean", "bound"]
"""How many techniques a tree has: all but blocks; those that pay in a small one; no heuristics."""
_NOTHING: Any = frozendict()


class Job(NamedTuple):
    """Minimise a cost over some constraints, to an absolute gap or for some work.

    Without any work, a point near the `hint` will do. A job that fixes columns is only after a point.
    """

    constraints: Sequence[int]
    cost: Form
    gap: float
    work: float
    box: Box = _NOTHING
    fixed: Mapping[int, float] = _NOTHING
    rows: Sequence[Row] = ()
    """Besides the constraints."""
    columns: Sequence[int] = ()
    """Besides those that the constraints use."""
    start: Values | None = None
    """A point of the block."""
    hint: Values | None = None
    """Where a local solve should begin."""
    witness: Values | None = None
    share: float = 0.0
    """A relative gap that is enough too."""
    manner: Manner | None = None
    """By default it follows from the block's size."""


class Answer(NamedTuple):
    """A proven bound, and the best point with its cost."""

    bound: float
    cost: float = math.inf
    point: Values | None = None
