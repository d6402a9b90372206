"""The registry of the solver's techniques: each has a name, a switch, and counts of its cost and gain."""

from collections.abc import Iterable, Mapping
from copy import copy
from time import perf_counter
from typing import NamedTuple, Self
lazy from difflib import get_close_matches

from gdpcli.errors import ProblemError

CORE = "core"
"""The kind of those that no search can do without. They are counted, but have no switch."""

INTEGER_CUTS = "gomory", "mir", "flow-covers", "flow-paths", "knapsack-covers", "cliques"
KINDS: Mapping[str, tuple[str, ...]] = {
    CORE: (
        "lifting",
        "presolve",
        "fixing",
        "unfolding",
        "fbbt",
        "lp",
        "tangents",
        "cut-pool",
        "solution-check",
    ),
    "presolve": (
        *("symmetry", "big-m", "touching-terms", "probing", "singletons", "elimination", "aggregation"),
        *("substitution", "semicontinuous", "common-subexpressions", "polynomials", "squares", "convexity"),
        *("differences", "factoring", "hyperbolas", "signomials", "redundancy", "curves", "row-products"),
        *("parallel-rows", "dual-fixing", "parallel-columns", "dominated-columns", "coefficients"),
        *("equivalences", "selection-presolve", "node-presolve", "phasors", "distribution", "perspectives"),
    ),
    "propagator": ("obbt", "reduced-costs", "ties", "exact-lp"),
    "separator": (*INTEGER_CUTS, "implied-bounds", "polymatroids", "rlt", "odd-cycles", "cones"),
    "heuristic": (
        *("start", "diving", "annealing", "multistart", "ipopt-multistart", "restarts", "local-search"),
        *("nlp-diving", "term-moves", "lns", "relaxation-lns", "fix-and-propagate", "feasibility-pump"),
        *("rens", "rins", "local-branching", "alternation", "recursion", "outer-approximation", "polishing"),
    ),
    "branching": ("strong-branching", "reduced-space"),
    "search": ("learning", "warm-lp", "tree-cuts", "root-restarts", "convex-nlp"),
    "decomposition": (
        "blocks",
        "relax-and-fix",
        "fix-and-optimise",
        "lagrangean",
        "two-stage",
        "lagrangean-cuts",
    ),
}
"""`docs/techniques.md` says what each does, and what counts as its success."""

KIND_OF = {name: kind for kind, names in KINDS.items() for name in names}
SWITCHES = tuple(name for name, kind in KIND_OF.items() if kind != CORE)
GROUPS = {
    "heuristics": KINDS["heuristic"],
    "separators": KINDS["separator"],
    "decomposition": KINDS["decomposition"],
}
"""These can be switched off together."""


class Counts(NamedTuple):
    calls: int
    seconds: float
    successes: int


class Technique:
    """``with technique:`` counts a call, and its time with all that it calls."""

    __slots__ = ("_began", "_depth", "calls", "is_on", "seconds", "successes")

    def __init__(self, is_on: bool) -> None:
        self.is_on = is_on
        self.calls = self.successes = self._depth = 0
        self.seconds = self._began = 0.0

    def __enter__(self) -> Self:
        self.calls += 1
        self._depth += 1
        if self._depth == 1:  # a block's tree calls the same techniques as the tree around it
            self._began = perf_counter()
        return self

    def __exit__(self, *_: object) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.seconds += perf_counter() - self._began

    def counts(self) -> Counts:
        """With the time so far of a call that is still running."""
        running = perf_counter() - self._began if self._depth else 0.0
        return Counts(self.calls, self.seconds + running, self.successes)


class Techniques(dict[str, Technique]):
    """Those of one search, by name."""

    def __init__(self, without: Iterable[str] = ()) -> None:
        off = set(without)
        super().__init__({name: Technique(name not in off) for name in KIND_OF})

    def without(self, names: Iterable[str]) -> Self:
        """With some more switched off. The others still count here."""
        fewer = copy(self)
        fewer.update(dict.fromkeys(names, Technique(is_on=False)))
        return fewer

    def counts(self) -> dict[str, Counts]:
        return {name: technique.counts() for name, technique in self.items()}

    def take_counts(self) -> dict[str, Counts]:
        """Those since they were last taken, for a worker to report."""
        counts = {name: technique.counts() for name, technique in self.items() if technique.calls}
        for technique in self.values():
            technique.calls, technique.seconds, technique.successes = 0, 0.0, 0
        return counts

    def add(self, counts: Mapping[str, Counts]) -> None:
        for name, (calls, seconds, successes) in counts.items():
            self[name].calls += calls
            self[name].seconds += seconds
            self[name].successes += successes


def switched_off(names: Iterable[object]) -> tuple[str, ...]:
    """The techniques that a user's names stand for. Raises `ProblemError` for a name that has no switch."""
    found: list[str] = []
    for name in names:
        if not isinstance(name, str) or (name not in GROUPS and name not in SWITCHES):
            raise ProblemError(_refusal(str(name), [*GROUPS, *SWITCHES]))
        found += GROUPS.get(name, (name,))
    return tuple(dict.fromkeys(found))


def _refusal(name: str, known: list[str]) -> str:
    if name in KIND_OF:
        return f"no search can do without {name!r}"
    close = get_close_matches(name, known, n=1)
    hint = f"did you mean {close[0]!r}?" if close else f"the names are {', '.join(known)}"
    return f"unknown technique {name!r}; {hint}"
