"""Aggregates the integers that probing shows to follow a binary: ``z = y``, ``z = 1 - y``, ``z = 3 y``."""

from gdpcli.lifting.presolve.step import Step, Workspace


class Equivalences(Step):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        for index, form in work.findings.equivalences.items():
            if index not in work.fixed and index not in work.operands:
                work.substitute(index, form)
