"""The solver's options, declared once: the flags, a file's `options` and the docs follow from here."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any
lazy from difflib import get_close_matches

from gdpcli.errors import ProblemError


@dataclass(frozen=True, slots=True)
class Number:
    """A finite number from `least` to `most`."""

    metavar: str
    least: float = 0
    most: float = math.inf
    whole: bool = False

    def __str__(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        if self.most < math.inf:
            return f"{kind} from {self.least:g} to {self.most:.10g}"
        return f"{kind} of at least {self.least:g}"

    def parse(self, value: Any) -> float | None:
        try:
            number = float(value)
        except TypeError, ValueError, OverflowError:
            return None
        if isinstance(value, bool) or not (math.isfinite(number) and self.least <= number <= self.most):
            return None
        if self.whole:
            return int(number) if number.is_integer() else None
        return number


SOLUTIONS, PARETO = Number("K", least=1, whole=True), Number("N", least=2, whole=True)


@dataclass(frozen=True, slots=True)
class Choice:
    """One of a few words."""

    words: tuple[str, ...]

    def __str__(self) -> str:
        return f"{', '.join(self.words[:-1])} or {self.words[-1]}"

    @property
    def metavar(self) -> str:
        return "|".join(self.words)

    def parse(self, value: Any) -> str | None:
        return value if isinstance(value, str) and value in self.words else None


@dataclass(frozen=True, slots=True)
class Declaration:
    default: float | str | None
    values: Number | Choice
    help: str


def _option(default: float | str | None, values: Number | Choice, help: str) -> Any:
    return field(default=default, metadata={"declaration": Declaration(default, values, help)})


@dataclass(frozen=True, slots=True)
class Options:
    gap: float = _option(1e-4, Number("FRACTION"), "Stop when |objective - bound| <= gap * |objective|.")
    abs_gap: float = _option(1e-6, Number("AMOUNT"), "Stop when |objective - bound| <= this amount.")
    feas_tol: float = _option(
        1e-6,
        Number("AMOUNT"),
        "How far a constraint may be off, in its own units; of its size, if that is below 1.",
    )
    time_limit: float | None = _option(None, Number("SECONDS"), "Wall time for each file, reading included.")
    node_limit: int | None = _option(None, Number("NODES", whole=True), "Tree nodes for each file.")
    memory_limit: float | None = _option(
        None,
        Number("MB", least=1),
        "Megabytes of memory; by default 80% of what the machine or container has.",
    )
    strategy: str = _option(
        "auto",
        Choice(("auto", "two-level")),
        "auto is the fastest; two-level is the algorithm of Lee and Grossmann, step by step.",
    )
    relaxation: str = _option("auto", Choice(("auto", "hull", "bigm")), "How disjunctions are relaxed.")
    contraction_threshold: float = _option(
        0.02,
        Number("FRACTION", most=1),
        "Bound contraction stays with a variable while a step cuts more than this share of its range.",
    )
    contraction_iterations: int = _option(
        100, Number("STEPS", whole=True), "The iteration limit of bound contraction."
    )
    threads: int = _option(1, Number("N", 1, 1024, whole=True), "Worker processes for one file.")
    checkpoint_interval: float = _option(30, Number("SECONDS"), "How often a checkpoint is saved.")

    # These two are not declared, so that a problem file cannot make the solver write or connect anywhere.
    checkpoint: str | None = None
    cluster: str | None = None

    basic_steps: str = _option(
        "auto",
        Choice(("auto", "off", "all")),
        "Which disjunctions are intersected, or given global constraints, for a tighter hull.",
    )
    seed: int = _option(0, Number("N", 0, 2**31 - 1, whole=True), "Gives another search of the same model.")
    focus: str = _option(
        "balanced",
        Choice(("balanced", "points", "bound")),
        "Where the effort goes: to better points, or to the bound.",
    )
    repair: tuple[str, ...] = ()
    """What may change if the model is infeasible, each as NAME or NAME=WEIGHT."""
    pareto: int | None = None
    distinct: tuple[str, ...] = ()
    """The disjunctions that tell selections apart, if not all do."""

    # These two are for study. The names of techniques may change, so no problem file may hold them.
    without: tuple[str, ...] = ()
    stats: bool = False

    def updated(self, settings: Mapping[str, object]) -> Options:
        """These options with a user's settings laid over them; None leaves an option as it is."""
        parsed = {name: parse_option(name, value) for name, value in settings.items()}
        return replace(self, **{name: value for name, value in parsed.items() if value is not None})


DECLARATIONS: Mapping[str, Declaration] = {
    each.name: each.metadata["declaration"] for each in fields(Options) if each.metadata
}


def parse_option(name: str, value: object) -> Any:
    """An option's value from text or a number. Raises `ProblemError` with the cause, but no place."""
    if name not in DECLARATIONS:
        close = get_close_matches(name, DECLARATIONS, n=1)
        hint = f"did you mean {close[0]!r}?" if close else f"the options are {', '.join(DECLARATIONS)}"
        raise ProblemError(f"unknown option {name!r}; {hint}")
    if value is None:
        return None
    values = DECLARATIONS[name].values
    parsed = values.parse(value)
    if parsed is None:
        raise ProblemError(f"{name} must be {values}, not {value!r}")
    return parsed
