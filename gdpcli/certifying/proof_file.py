"""The file that `--certify` names. This module loads without python-flint."""

import contextlib
import gzip
import os
import zlib
from collections.abc import Callable
from importlib.util import find_spec

from gdpcli.errors import OutputError, ProblemError
from gdpcli.events import Outcome
from gdpcli.limits import Limits
from gdpcli.model.problem import Model
from gdpcli.options import Options
from gdpcli.output import OutputFile

OVERTIME = 0.5  # seconds for the bound of the root, if the search has left none


class ProofFile:
    """Making one shows that a proof can be written there, before anything is solved."""

    def __init__(self, path: str, source: str) -> None:
        if find_spec("flint") is None:
            raise ProblemError("error: a proof needs python-flint: pip install python-flint")
        if source.lower().endswith((".nl", ".nl.gz")):
            raise ProblemError(
                f"{source}: error: a .nl file cannot be certified; --export it as .yaml, and certify that"
            )
        try:
            self.file = OutputFile(path)
        except OutputError as error:
            raise ProblemError(f"error: {error}") from None
        if self.file.target.exists() and not _is_replaceable(self.file.target):
            raise ProblemError(f"error: cannot write {path}: it exists, and is no proof")

    def write(
        self,
        model: Model,
        outcome: Outcome,
        options: Options,
        limits: Limits,
        listener: Callable[[int, float], None] | None = None,
    ) -> list[str]:
        """Returns a warning unless gdpcheck will say `proved`. No failure here may cost the result."""
        from gdpcheck.derivation import RejectedError
        from gdpcli.certifying.certificate import certify

        if outcome.status == "unbounded":
            return ["no proof was written: an unbounded model has no bound to prove"]
        if limits.is_late_for(len(model.graph.nodes)):
            return ["no proof was written: no time was left for so large a model"]
        try:
            limits = limits if limits.remaining() > OVERTIME else Limits(OVERTIME, limits.megabytes)
            certificate = certify(model, outcome, options, limits, listener)
            self.file.write(certificate.content)
        except (OutputError, RejectedError, ArithmeticError, MemoryError, ValueError) as error:
            return [f"no proof was written: {str(error) or 'the system refused more memory'}"]
        if certificate.obstacle is None:
            return []
        bound = certificate.verdict.bound
        shown = "no bound" if bound is None else f"only the bound {bound}"
        return [f"the proof shows {shown}: {certificate.obstacle}"]


def _is_replaceable(path: os.PathLike[str]) -> bool:
    with contextlib.suppress(OSError, EOFError, zlib.error), gzip.open(path) as content:
        return not os.path.getsize(path) or b'"gdpsolve proof"' in content.read(100)
    return False
