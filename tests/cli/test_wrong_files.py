"""A huge file that is named by mistake is refused without being read whole."""

import tracemalloc
from pathlib import Path

import pytest

from gdpcheck.command import run as gdpcheck
from gdpcli.reading.ceilings import FILE_BYTES

SIZE = 8 * FILE_BYTES


@pytest.fixture
def peak(folder):
    """The most memory that was held since the file was made. It is sparse, so it costs no disk."""
    with Path("film").open("wb") as film:
        film.write(b"RIFF")
        film.truncate(SIZE)
    tracemalloc.start()
    yield lambda: tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()


@pytest.mark.parametrize("flag", ["--checkpoint", "--data", "--certify", "--start", "--verify", "--baseline"])
def test_by_the_solver(gdpsolve, peak, flag):
    done = gdpsolve("plant.yaml", flag, "film")
    assert (done.code, "film" in done.err, Path("film").stat().st_size) == (2, True, SIZE)
    assert peak() < SIZE / 2


@pytest.mark.parametrize("files", [("plant.yaml", "film"), ("film", "proof")])
def test_by_the_checker(peak, files):
    assert gdpcheck(files) == 2
    assert peak() < SIZE / 2
