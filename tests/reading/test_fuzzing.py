"""Whatever goes in, a model or a ProblemError comes out. FUZZ_ROUNDS=100 makes a longer run."""

import os
import random
import shutil
from collections import Counter
from pathlib import Path

from gdpcli.errors import ProblemError
from gdpcli.model.checking.check import check
from gdpcli.reading import read_problem
from tests.reading import mutations

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1"))


def survive(count, make_source):
    """Both outcomes must occur, or the inputs are too tame or too wild to test anything."""
    outcomes = Counter()
    for seed in range(count * ROUNDS):
        source = make_source(random.Random(seed))
        try:
            model = read_problem(source).model
            check(model, [0.0] * len(model.variables))
            outcomes["read"] += 1
        except ProblemError as error:
            outcomes["refused" if ": error: " in str(error) else "refused without a place"] += 1
        except Exception as error:
            error.add_note(f"seed {seed}: {source}")
            raise
    assert outcomes.keys() == {"read", "refused"}


def test_random_formulas():
    survive(1500, lambda rng: mutations.document_around(rng, mutations.random_formula(rng)))


def test_damaged_structure():
    survive(200, mutations.damaged_document)


def test_damaged_text():
    def make(rng):
        Path("p.yaml").write_bytes(mutations.damaged_bytes(rng, rng.choice(mutations.texts())))
        return "p.yaml"

    survive(400, make)


def test_damaged_tables():
    shutil.copy(mutations.PROBLEMS / "warehouses.yaml", "p.yaml")
    tables = {path.name: path.read_bytes() for path in sorted((mutations.PROBLEMS / "data").iterdir())}
    Path("data").mkdir()

    def make(rng):
        victim = rng.choice(list(tables))
        for name, data in tables.items():
            Path("data", name).write_bytes(mutations.damaged_bytes(rng, data) if name == victim else data)
        return "p.yaml"

    survive(200, make)
