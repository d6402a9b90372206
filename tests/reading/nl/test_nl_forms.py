"""AMPL's logic, curves and ordered sets. The AMPL Solver Library wrote the binary files from their twins."""

from pathlib import Path

import pytest

import gdpcli

FOLDER = Path(__file__).parent / "samples"
OPTIMA = {"branches": 1, "slopes": -3, "logic": -1, "counts": 3, "remainder": -1, "ordered": -11, "mixed": 2}
OPTIMA["header_counts_more_gradients"] = 6


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.nl")), ids=lambda path: path.stem)
def test_it_has_its_optimum(path):
    assert gdpcli.solve(path).objective == pytest.approx(OPTIMA[path.stem.removesuffix("_binary")], rel=2e-4)


def test_a_binary_file_that_is_cut_anywhere_is_refused():
    data = (FOLDER / "mixed_binary.nl").read_bytes()
    for length in range(len(data)):
        Path("cut.nl").write_bytes(data[:length])
        with pytest.raises(gdpcli.ProblemError):
            gdpcli.solve("cut.nl")


def test_a_header_may_leave_out_its_last_counts():
    head = "g3 1 1 0\n 1 0 1\n 0 0\n 0 0\n 0 0\n 0 0\n 0 0\n 0 1\n 0 0\n 0 0 0 0 0\n"
    Path("short.nl").write_text(head + "O0 0\nn0\nb\n0 2 3\nG0 1\n0 1\n")
    assert gdpcli.solve("short.nl").objective == 2
