"""Flow path inequalities, of which lot sizing's (l, S) inequalities are a case, by the rule `terms`.

Let a row say that some inflows cover a demand, ``x + s >= d``, and let x be 0 in some terms of a choice. The
cases of that choice give ``s >= d * off``, where `off` is the sum of those terms. Putting in the balance that
fills the stock s gives a row of the same kind for the week before, and so on back along the path.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import fmpq

from gdpcheck.intervals import ONE, ZERO, is_finite
from gdpcheck.program import Form, combined, minus
from gdpcli.certifying.disjunctions import Reason
from gdpcli.certifying.writer import Writer, approximate

LONGEST_PATH = 60  # balances
LONGEST_ROW = 20  # terms of a balance
LONGEST_NUMBER = 500  # bits; yields along a path multiply, and the checker refuses long numbers
MOST_CUTS = 200  # in a round
NOISE = 1e-6  # of a demand; a smaller gain may be the LP's rounding


class Switch(NamedTuple):
    """For each term of a choice that holds a column at its lower bound, the row that says so."""

    choice: int
    rows: dict[int, int]


class Link(NamedTuple):
    """One use of `terms`. Each reason also takes the row of the link before it."""

    choice: int
    form: Form
    reasons: dict[int, Reason]


class Paths:
    """A form stands for the row ``form <= 0``, so its *inflows* are the reals with negative coefficients."""

    def __init__(self, writer: Writer) -> None:
        self.writer, program = writer, writer.program
        self.balances_of: dict[int, list[int]] = defaultdict(list)
        self.caps_of: dict[int, list[int]] = defaultdict(list)
        """For each term, its rows that bound a single real column from above."""
        for k, row in enumerate(program.rows):
            reals = [j for j in row.form if not program.is_whole[j]]
            if len(reals) == len(row.form.keys() - {0}) == 1:
                if row.is_equation or row.form[reals[0]] > 0:
                    self.caps_of[row.guard].append(k)
            elif len(row.form) <= LONGEST_ROW and program.objective not in row.form:
                for j in reals:
                    self.balances_of[j].append(k)
        self.switches: dict[int, Switch] = {}
        self.point: Sequence[float] = ()

    def separate(self, choices: Sequence[int], point: Sequence[float]) -> int:
        """Derive rows that a point violates, by some open choices. Returns how many paths gave one."""
        self.point, self.switches = point, dict(self.find_switches(choices))
        starts = {each: None for j in self.switches for each in self.rows_with(j, -1)}
        found = 0
        for k, sign in starts:
            if found < MOST_CUTS and (links := self.deepest(k, sign)):
                self.derive(links)
                found += 1
        return found

    def find_switches(self, choices: Sequence[int]) -> Iterator[tuple[int, Switch]]:
        rows, box = self.writer.program.rows, self.writer.state.box
        for choice in choices:
            held: dict[int, dict[int, int]] = defaultdict(dict)
            for term in self.writer.program.choices[choice].terms:
                for k in self.caps_of[term]:
                    form = rows[k].form
                    if box[j := max(form)][0] >= -form.get(0, ZERO) / form[j]:
                        held[j][term] = k
            yield from ((j, Switch(choice, terms)) for j, terms in held.items())

    def rows_with(self, j: int, wanted: int) -> Iterator[tuple[int, int]]:
        """The enforced balances, each with the sign that gives a column's coefficient the wanted sign."""
        for k in self.balances_of[j]:
            form, is_equation, guard = self.writer.program.rows[k]
            sign = wanted if form[j] > 0 else -wanted
            if self.writer.is_true(guard) and (is_equation or sign > 0):
                yield k, sign

    def deepest(self, k: int, sign: int) -> list[Link]:
        """The links of the path from a row, as far as its most violated cut."""
        links, length, most = list[Link](), 0, NOISE
        for link, form in self.follow(k, sign):
            links.append(link)
            if (violation := self.value(form)) > max(most, NOISE * self.size(form)):
                length, most = len(links), violation
        return links[:length]

    def follow(self, k: int, sign: int) -> Iterator[tuple[Link, Form]]:
        """Each link, with the row that it gives."""
        rows, form, used = self.writer.program.rows, dict[int, fmpq](), set[int]()
        step: tuple[int, fmpq] | None = k, sign * ONE
        reason = Reason()
        while step and len(used) < LONGEST_PATH:
            used.add(step[0])
            form, reason = combined([(1, form), (step[1], rows[step[0]].form)]), [*reason, step]
            if any(a.height_bits() > LONGEST_NUMBER for a in form.values()):
                return
            for j in [j for j in rows[step[0]].form if j in self.switches]:
                if form.get(j, ZERO) < 0 and (switched := self.switched(form, reason, j)):
                    yield switched
                    form, reason = switched[1], []
            step = self.next_balance(form, used)

    def switched(self, form: Form, reason: Reason, inflow: int) -> tuple[Link, Form] | None:
        """With its switch in place of an inflow, if that cuts deeper. The outflows go to their bounds."""
        state, program = self.writer.state, self.writer.program
        choice, rows = self.switches[inflow]
        rest = {j: a for j, a in form.items() if j and j != inflow and (a < 0 or program.is_whole[j])}
        least = form[inflow] * state.box[inflow][0]
        when_off = state.most(minus(rest, form | {inflow: ZERO, 0: form.get(0, ZERO) + least}))
        most = state.most(rest)
        if not (is_finite(most) and is_finite(when_off) and (demand := most - when_off) > 0):
            return None
        is_on = 1 - sum(self.point[term] for term in rows)
        if not approximate(demand) * (is_on + NOISE) < self.supply(form, inflow):
            return None
        reasons = {t: [*reason, (k, -form[inflow] / program.rows[k].form[inflow])] for t, k in rows.items()}
        cut = combined([(1, rest), (-most, {0: ONE}), (demand, dict.fromkeys(rows, ONE))])
        return Link(choice, rest, reasons), cut

    def next_balance(self, form: Form, used: set[int]) -> tuple[int, fmpq] | None:
        """The multiple of a row that replaces the largest inflow without a switch by what fills it."""
        program = self.writer.program
        stocks = [j for j, a in form.items() if a < 0 and not program.is_whole[j] and j not in self.switches]
        supplies = {j: self.supply(form, j) for j in stocks}
        for j in sorted(supplies, key=supplies.__getitem__, reverse=True):
            fillers = [k for k, _ in self.rows_with(j, 1) if k not in used]
            if fillers and supplies[j] > NOISE * abs(approximate(form.get(0, ZERO))):
                k = min(fillers, key=lambda k: (not program.rows[k].is_equation, len(program.rows[k].form)))
                return k, -form[j] / program.rows[k].form[j]
        return None

    def supply(self, form: Form, inflow: int) -> float:
        return -approximate(form[inflow]) * (self.point[inflow] - self.writer.lower[inflow])

    def value(self, form: Form) -> float:
        return sum(approximate(a) * (self.point[j] if j else 1.0) for j, a in form.items())

    def size(self, form: Form) -> float:
        return max(abs(approximate(a) * self.point[j]) for j, a in form.items())

    def derive(self, links: list[Link]) -> None:
        writer, earlier = self.writer, Reason()
        pending = dict(writer.changed)
        for choice, form, reasons in links:
            if writer.state.is_empty:
                break
            writer.take("terms", choice, [form])
            for term in writer.program.choices[choice].terms:
                writer.take("next", [earlier + reasons[term] if term in reasons else []])
            earlier = [(len(writer.rows) - 1, ONE)]
            writer.estimators.add(len(writer.rows) - 1)
        writer.changed |= pending
