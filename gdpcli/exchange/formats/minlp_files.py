"""The files that hold a MINLP, in the format that a suffix names."""

import math
from collections.abc import Iterable

from gdpcli.errors import Diagnostic, ProblemError
from gdpcli.exchange.formats.linear import lp_lines, mps_lines, portable
from gdpcli.exchange.formats.nl_writer import nl_files
from gdpcli.exchange.minlp.problem import Minlp, Row

SUFFIXES = {".nl": (".col", ".row"), ".lp": (), ".mps": ()}
"""Each format, with the files that are written beside it."""


def minlp_texts(minlp: Minlp, suffix: str) -> dict[str, str]:
    """The text of each file, by its suffix."""
    _check(minlp, suffix)
    minlp.round_integer_bounds()
    files: dict[str, Iterable[str]]
    if suffix == ".nl":
        files = nl_files(minlp)
    else:
        portable(minlp, suffix)
        files = {suffix: lp_lines(minlp) if suffix == ".lp" else mps_lines(minlp)}
    return {each: "".join(f"{line}\n" for line in lines) for each, lines in files.items()}


def _check(minlp: Minlp, suffix: str) -> None:
    if not minlp.variables:
        raise ProblemError(Diagnostic(f"the model has no variables, and a {suffix} file needs one"))
    for row in (Row("the objective", minlp.objective, "<="), *minlp.rows):
        if suffix != ".nl" and minlp.nonlinear(row.body):
            cause = f"{row.name} is nonlinear, and a {suffix} file holds only linear models"
            raise ProblemError(Diagnostic(cause, row.place, "export it as .nl"))
        if not all(map(math.isfinite, row.body.values())):
            cause = f"a coefficient of {row.name} is too large to be written"
            raise ProblemError(Diagnostic(cause, row.place, "change the units"))
