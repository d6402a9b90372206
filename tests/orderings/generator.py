"""Random small schedules and packings, each as a problem file and as data for the enumeration.

Every row is a difference, or rises with each variable, as the objective does. So the best point of a
selection is its earliest one. Times are counted in a `unit`.
"""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from random import Random
from typing import NamedTuple


class Lag(NamedTuple):
    """``later >= earlier + lag``."""

    earlier: str
    later: str
    lag: int


class Term(NamedTuple):
    name: str
    lags: tuple[Lag, ...] = ()
    cost: int = 0
    apart: tuple[tuple[str, str], ...] = ()
    """Pairs of earlier terms that may not both be selected."""


@dataclass
class Instance:
    """`objective` and `limits` are formulas, in the variables' own units, that Python reads once ^ is **."""

    unit: Fraction
    style: str
    ranges: dict[str, tuple[int, int]] = field(default_factory=dict)
    lags: list[Lag] = field(default_factory=list)
    choices: list[list[Term]] = field(default_factory=list)
    limits: list[tuple[str, Fraction]] = field(default_factory=list)
    objective: str = "span"
    whole: set[str] = field(default_factory=set)
    """Integer variables."""
    forbidden: set[str] = field(default_factory=set)
    """Terms that the logic rules out."""

    def rounded_up(self, name, count):
        return math.ceil(count * self.unit) / self.unit if name in self.whole else count

    def number(self, count):
        return float(count * self.unit)

    def row(self, lag):
        return f"{lag.earlier} + {self.number(lag.lag)} <= {lag.later}"

    def is_big_m(self, terms):
        return (
            self.style == "big-M" and len(terms) == 2 and all(len(t.lags) == 1 and not t.cost for t in terms)
        )

    def document(self):
        variables = {name: [self.number(end) for end in ends] for name, ends in self.ranges.items()}
        variables |= {name: {"bounds": variables[name], "type": "integer"} for name in self.whole}
        constraints = [*map(self.row, self.lags), *(f"{text} <= {float(most)}" for text, most in self.limits)]
        disjunctions, big = {}, self.number(3 * max(upper for _, upper in self.ranges.values()) + 50)
        for number, terms in enumerate(self.choices):
            if self.is_big_m(terms):
                first, second, name = terms[0].lags[0], terms[1].lags[0], terms[0].name
                variables[name] = {"type": "binary"}
                constraints += [
                    f"{self.row(first)} + {big}*(1 - {name})",
                    f"{self.row(second)} + {big}*{name}",
                ]
            else:
                disjunctions[f"d{number}"] = {"terms": {term.name: self.term(term) for term in terms}}
        sections = {"variables": variables, "constraints": constraints, "disjunctions": disjunctions}
        sections["logic"] = [f"not {name}" for name in sorted(self.forbidden)]
        return {"minimize": self.objective} | {name: section for name, section in sections.items() if section}

    def term(self, term):
        rows = [*map(self.row, term.lags), *(f"{a} + {b} <= 1" for a, b in term.apart)]
        return {"constraints": rows, "cost": term.cost} if term.cost else rows

    def either(self, *lags, escape=()):
        name = f"t{len(self.choices)}"
        terms = [Term(f"{name}_{k}", (lag,)) for k, lag in enumerate(lags)]
        self.choices.append(terms + [Term(f"{name}_apart", apart=escape)] * bool(escape))


def sizes(random, count, width):
    """Rows of them, some of which are the same."""
    rows = []
    for _ in range(count):
        fresh = [random.randint(1, 9) for _ in range(width)]
        rows.append(random.choice(rows) if rows and random.random() < 0.25 else fresh)
    return rows


def job_shop(random, instance):
    jobs, machines = random.choice([(3, 3), (4, 2), (4, 3), (5, 2)])
    times, is_flow = sizes(random, jobs, machines), random.random() < 0.4
    horizon = sum(map(sum, times)) * random.choice([6, 10, 10]) // 10
    for j in range(jobs):
        route = list(range(machines)) if is_flow else random.sample(range(machines), machines)
        names = [f"s{j}_{m}" for m in route]
        instance.ranges |= dict.fromkeys(names, (0, horizon))
        instance.lags += [
            Lag(a, b, times[j][m]) for a, b, m in zip(names, [*names[1:], "span"], route, strict=True)
        ]
        if random.random() < 0.15:  # the longest wait
            instance.lags.append(Lag(names[1], names[0], -times[j][route[0]] - random.randint(0, 2)))
    for m in range(machines):
        for i, j in combinations(range(jobs), 2):
            instance.either(
                Lag(f"s{i}_{m}", f"s{j}_{m}", times[i][m]), Lag(f"s{j}_{m}", f"s{i}_{m}", times[j][m])
            )
    instance.ranges["span"] = 0, horizon


def changeovers(random, instance):
    times = [row[0] for row in sizes(random, random.randint(4, 6), 1)]
    for j, time in enumerate(times):
        release = random.choice([0, 0, random.randint(0, 15)])
        instance.ranges[f"s{j}"] = release, release + random.choice([90, 90, 90, 12])
        instance.ranges[f"late{j}"] = 0, 120
        instance.lags.append(Lag(f"s{j}", f"late{j}", time - random.randint(0, sum(times))))
    for i, j in combinations(range(len(times)), 2):
        gaps = times[i] + random.randint(0, 5), times[j] + random.randint(0, 5)
        instance.either(Lag(f"s{i}", f"s{j}", gaps[0]), Lag(f"s{j}", f"s{i}", gaps[1]))
    instance.objective = " + ".join(f"{random.randint(1, 4)}*late{j}" for j in range(len(times)))


def parallel_units(random, instance):
    units, are_identical = random.randint(2, 3), random.random() < 0.4
    times = sizes(random, random.randint(4, 5), units)
    for j, row in enumerate(times):
        instance.ranges |= {f"s{j}": (random.choice([0, random.randint(0, 8)]), 60), f"e{j}": (0, 60)}
        instance.lags.append(Lag(f"e{j}", "span", 0))
        data = [(row[0], 0) if are_identical else (time, random.randint(0, 2)) for time in row]
        lags = [((Lag(f"s{j}", f"e{j}", time), Lag(f"e{j}", f"s{j}", -time)), cost) for time, cost in data]
        instance.choices.append([Term(f"on{j}_{u}", *each) for u, each in enumerate(lags)])
    for i, j in combinations(range(len(times)), 2):
        escape = tuple((f"on{i}_{u}", f"on{j}_{u}") for u in range(units))
        instance.either(Lag(f"e{i}", f"s{j}", 0), Lag(f"e{j}", f"s{i}", 0), escape=escape)
    instance.ranges["span"] = 0, 60


def strip(random, instance):
    items, height = sizes(random, random.randint(4, 5), 2), random.randint(9, 14)
    length = sum(width for width, _ in items) * random.choice([6, 10, 10]) // 10
    for j, (width, tall) in enumerate(items):
        instance.ranges |= {f"x{j}": (0, length), f"y{j}": (0, height - tall)}
        instance.lags.append(Lag(f"x{j}", "span", width))
    for i, j in combinations(range(len(items)), 2):
        sides = [(a, b, axis, k) for a, b in ((i, j), (j, i)) for k, axis in enumerate("xy")]
        instance.either(*(Lag(f"{axis}{a}", f"{axis}{b}", items[a][k]) for a, b, axis, k in sides))
    instance.ranges["span"] = 0, length


def add_nonlinear(random, instance):
    names = sorted(instance.ranges)
    for _ in range(random.randint(0, 2)):
        a, b = random.sample(names, 2)
        text = random.choice([f"{a}*{b}", f"{a}^2 + {b}^2", f"({a} + {b})^2"])
        instance.limits.append((text, (random.randint(20, 500) + Fraction(1, 2)) * instance.unit**2))
    a, b = random.sample(names, 2)
    extra = random.choice([f"0.1*{a}^2", f"0.05*{a}*{b}", f"3*({a} + 1)^0.5", f"0 - 20/({a} + {b} + 2)"])
    instance.objective += f" + {extra}"


FAMILIES = job_shop, changeovers, parallel_units, strip


def family_of(seed):
    return FAMILIES[seed % len(FAMILIES)].__name__ + "+" * is_nonlinear(seed)


def is_nonlinear(seed):
    return seed // len(FAMILIES) % 2 == 1


def generate(seed):
    random = Random(seed)
    unit = random.choice([Fraction(1), Fraction(1), Fraction(1, 10), Fraction(37, 100), Fraction(60)])
    instance = Instance(unit, random.choice(["terms", "terms", "terms", "big-M"]))
    FAMILIES[seed % len(FAMILIES)](random, instance)
    if is_nonlinear(seed):
        add_nonlinear(random, instance)
    if random.random() < 0.3:
        instance.whole = {name for name in instance.ranges if random.random() < 0.6}
    if random.random() < 0.2:
        instance.forbidden = {random.choice(instance.choices)[0].name for _ in range(3)}
    return instance
