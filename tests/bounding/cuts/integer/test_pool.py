"""A cut on a term's copy of a column means the same wherever it comes back from the pool."""

import itertools
import math

import pytest

from gdpcli.bounding.box import Branch
from gdpcli.bounding.relaxation import Cut
from tests.bounding.support import bounder_of
from tests.lifting.support import problem, program_of


def test_the_copy_of_a_rejected_term_is_zero_in_a_refined_matrix():
    """Only `low` leaves x free, so its copy is written as x less the other's, until `high` is selected."""
    others = [f"v{k}" for k in range(40)]  # so that a branch changes too little for a new matrix
    rows = [f"{a} + {b} >= 1" for a, b in itertools.pairwise(others)]
    terms, bounds = {"high": ["x == 9"], "low": ["x <= 4"]}, {name: [0, 1] for name in others}
    bounder = bounder_of(
        program_of(problem(" + ".join(["-x", *others]), *rows, terms=terms, x=[0, 9], **bounds))
    )
    assert bounder.begin(200)
    lifted, (first,) = bounder.lifted, bounder.program.variables[1]
    copy = next(entry for entry in range(lifted.columns, lifted.entries) if bounder.box.upper[entry] < 5)
    bounder.relax(math.inf, 0)
    bounder.relaxation.pool = [Cut((copy, first), (1.0, 1.0), 5.0, 0, -1)]
    assert bounder.enter(bounder.save(), [Branch(lifted.indicator[lifted.owner[copy]], 0, 0)])
    assert bounder.propagate()
    assert bounder.relax(math.inf, 3) == pytest.approx(20 - 9)
    assert bounder.matrix.is_refined
