"""Solve many random models and judge every answer. Those that fail are written out as problem files."""

import sys
from time import perf_counter

from tests import soak
from tests.random_models import oracle
from tests.random_models.generator import generate
from tests.random_models.judge import PROVEN, Trial


def examine(seed, settings):
    instance = generate(seed)
    trial = Trial(instance, oracle.candidates(instance, soak.FOLDER / "oracle"))
    started = perf_counter()
    outcome, fault = trial.run(**settings)
    return soak.finding_of(outcome, fault, PROVEN, perf_counter() - started)


def document(seed):
    return generate(seed).document()


if __name__ == "__main__":
    sys.exit(soak.main(__doc__, examine, document, soak.FOLDER / "failures"))
