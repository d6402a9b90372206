"""The blame for a gap, by the user's statements and variables."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from heapq import nlargest

from gdpcli.gaps import Fault, GapCause, WideRange
from gdpcli.model.names import stem_of
from gdpcli.model.problem import Variable
from gdpcli.search.gaps.faults import Flaw
from gdpcli.search.gaps.names import Statement
from gdpcli.search.gaps.tracing import Tracer, Weights

MOST_TRACED = 12  # statements whose variables are looked for; each may cost a pass over the program
MOST_KEPT = 300  # entries of each table, which goes from the workers to their coordinator
MOST_CAUSES, MOST_VARIABLES = 10, 5
LEAST_SHARE = 0.005
OF_CHOICES = 0.1  # of their blame goes to ranges: terms and integers are mixed within narrow ones too


@dataclass(slots=True)
class Tally:
    """Each weight is a share of the gap. `missing` has the sides on which a variable has no bound."""

    faults: Weights[tuple[Statement, Fault]] = field(default_factory=dict)
    ranges: dict[Statement, Weights[int]] = field(default_factory=dict)
    missing: dict[int, tuple[str, ...]] = field(default_factory=dict)

    def blended(self, other: Tally, share: float) -> Tally:
        """With some share for the other."""
        faults = _blend(self.faults, other.faults, share)
        ranges = {
            each: _blend(self.ranges.get(each, {}), other.ranges.get(each, {}), share)
            for each in _heaviest(_by_statement(faults), MOST_TRACED)
        }
        return Tally(faults, ranges, self.missing | other.missing)

    def causes(self, variables: Sequence[Variable]) -> tuple[GapCause, ...]:
        causes = []
        for statement, share in _heaviest(_by_statement(self.faults), MOST_CAUSES).items():
            own = {fault: weight for (each, fault), weight in self.faults.items() if each == statement}
            families = _families(self.ranges.get(statement, {}), variables).values()
            names = [variables[k].name for family in families for k in _leaders(family, len(families))]
            fault = max(own, key=own.__getitem__)
            causes.append(
                GapCause(*statement, min(1.0, round(share, 4)), tuple(names[:MOST_VARIABLES]), fault)
            )
        return tuple(cause for cause in causes if cause is causes[0] or cause.share >= LEAST_SHARE)

    def wide_ranges(self, variables: Sequence[Variable]) -> tuple[WideRange, ...]:
        weights: Weights[int] = defaultdict(float)
        for own in self.ranges.values():
            for variable, weight in own.items():
                weights[variable] += weight
        total, found = sum(weights.values()), []
        for name, family in _families(weights, variables).items():
            leader = max(family, key=lambda k: (k in self.missing, family[k]))
            found.append(WideRange(name, sum(family.values()) / total, leader, self.missing.get(leader, ())))
        return tuple(found[:MOST_VARIABLES])


def tally_of(
    flaws: Sequence[Flaw], tracer: Tracer, best: Sequence[float] | None, *, has_duals: bool
) -> Tally:
    pulls = tracer.pulls({flaw.column for flaw in flaws}) if has_duals else {}
    total = sum(flaw.worth for flaw in flaws)
    faults: Weights[tuple[Statement, Fault]] = defaultdict(float)
    operands: dict[Statement, Weights[int]] = defaultdict(lambda: defaultdict(float))
    for flaw in flaws:
        columns, discount = tracer.operands(flaw), 1.0 if flaw.fault == "nonlinear" else OF_CHOICES
        for statement, share in tracer.statements(flaw, pulls.get(flaw.column, {})).items():
            faults[statement, flaw.fault] += (weight := share * flaw.worth / total)
            for column, part in columns.items():
                operands[statement][column] += discount * weight * part
    traced = _heaviest(_by_statement(faults), MOST_TRACED)
    ranges = {each: _heaviest(tracer.variables(operands[each], best), MOST_KEPT) for each in traced}
    missing = {k: sides for own in ranges.values() for k in own if (sides := tracer.missing(k))}
    return Tally(_heaviest(faults, MOST_KEPT), ranges, missing)


def _by_statement(faults: Weights[tuple[Statement, Fault]]) -> Weights[Statement]:
    weights: Weights[Statement] = defaultdict(float)
    for (statement, _), weight in faults.items():
        weights[statement] += weight
    return weights


def _families(weights: Weights[int], variables: Sequence[Variable]) -> dict[str, Weights[int]]:
    """The heaviest first."""
    families: dict[str, Weights[int]] = defaultdict(dict)
    for k, weight in weights.items():
        families[stem_of(variables[k].name)][k] = weight
    return dict(sorted(families.items(), key=lambda item: -sum(item[1].values())))


def _leaders(family: Weights[int], families: int) -> Weights[int]:
    """A few of each family, so that the first does not crowd out the others."""
    return _heaviest(family, max(1, MOST_VARIABLES // families))


def _heaviest[T](weights: Mapping[T, float], count: int) -> Weights[T]:
    return dict(nlargest(count, (item for item in weights.items() if item[1] > 0), key=lambda item: item[1]))


def _blend[T](old: Weights[T], new: Weights[T], share: float) -> Weights[T]:
    weights = {key: (1 - share) * old.get(key, 0.0) + share * new.get(key, 0.0) for key in old | new}
    return _heaviest(weights, MOST_KEPT)
