"""Solve many models with exact answers and judge each result. Those that fail are written out as files."""

import sys
from time import perf_counter

import gdpcli
from tests import soak
from tests.exact_models.generator import family_of, generate
from tests.exact_models.judge import PROVEN, fault


def examine(seed, settings):
    instance = generate(seed)
    document = instance.document()
    started = perf_counter()
    result = gdpcli.solve(document, **settings)
    seconds = perf_counter() - started
    return soak.finding_of(result, fault(instance.model, result), PROVEN, seconds)


def document(seed):
    return generate(seed).document()


def family(seed):
    return family_of(seed).__name__


if __name__ == "__main__":
    sys.exit(soak.main(__doc__, examine, document, soak.FOLDER / "exact", family))
