"""Reads a proof as a stream, trusting nothing in it, and gives the verdict."""

import gzip
import json
import math
import re
import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from flint import fmpq

from gdpcheck.derivation import Derivation, RejectedError
from gdpcheck.intervals import BOTTOM, TOP, End
from gdpcheck.program import Form, Program
from gdpcli.limits import Limits
from gdpcli.model.checking.check import Judge, check
from gdpcli.model.checking.suspicion import may_owe_a_branch
from gdpcli.model.conditions.completion import completed
from gdpcli.model.conditions.former import former_model
from gdpcli.model.problem import Model
from gdpcli.options import Options

FORMAT, VERSION = "gdpsolve proof", 2
LONGEST_LINE = 2**23  # bytes
LARGEST_RATIO = 100  # of the text to its packed size; a real proof packs to about a fifth
DEEPEST = 1000  # splits within each other
MOST_BITS = 2**30
"""Of the rows, forms and changes of bounds that are kept at any one time."""

OTHER_BRANCH = "its point took the other branch of a condition whose sides are equal"

_RATIONAL = re.compile(r"(-?[0-9]{1,1300})/([1-9][0-9]{0,1300})")

Listener = Callable[[int, float], None]
"""Hears the number of each step before it is checked, and the share of the proof that has been read."""


class UnreadableError(Exception):
    """The file is no proof, or a damaged one."""


class Verdict(NamedTuple):
    """In the user's sense. The bound is rounded to the safe side."""

    status: str
    objective: float | None = None
    bound: float | None = None
    message: str | None = None
    gap: float | None = None
    abs_gap: float | None = None
    steps: int = 0


def rational(value: Any) -> fmpq:
    """A JSON number is the double that it reads as."""
    if isinstance(value, str) and (parts := _RATIONAL.fullmatch(value)):
        return fmpq(int(parts[1]), int(parts[2]))
    return fmpq(*_double(value).as_integer_ratio())


def _double(value: Any) -> float:
    if type(value) not in (int, float) or not abs(value) <= 1.7976931348623157e308:
        raise ValueError("expected a number")
    return float(value)


def _below(count: int, value: Any) -> int:
    if type(value) is not int or not 0 <= value < count:
        raise RejectedError(f"there is no number {str(value)[:20]} of that kind")
    return value


def _bits(forms: list[Form]) -> int:
    return sum([2000 + sum([500 + 2 * a.height_bits() for a in form.values()]) for form in forms])


class Checker:
    def __init__(self, program: Program) -> None:
        self.derivation = state = Derivation(program)
        self.unweighed = 0
        """Roughly the bits that were added since all that is kept was last weighed."""

        def listed(read: Callable[[Any], Any]) -> Callable[[Any], list[Any]]:
            return lambda items: [read(item) for item in items]

        def index(things: Any) -> Callable[[Any], int]:
            return lambda value: _below(len(things), value)

        def pairs(things: Any) -> Callable[[Any], list[tuple[int, fmpq]]]:
            return lambda items: list({_below(len(things), k): rational(a) for k, a in items}.items())

        def form(items: Any) -> Form:
            return dict(pairs(state.box)(items))

        operation, end, points, multipliers = (
            index(program.operations),
            index((0, 1)),
            listed(rational),
            pairs(state.rows),
        )
        self.rules: dict[str, tuple[Callable[[Any], Any], ...]] = {
            "row": (index(state.rows),),
            "sum": (multipliers,),
            "keep": (multipliers,),
            "interval": (operation, points),
            "line": (operation, lambda side: 2 * end(side) - 1, rational, points),
            "corner": (operation, end, end),
            "times": (multipliers, form),
            "split": (index(state.box), rational),
            "terms": (index(program.choices), listed(form)),
            "next": (listed(multipliers),),
            "empty": (),
        }

    def apply(self, step: Any) -> None:
        name, *given = step
        arguments = [read(each) for read, each in zip(self.rules[name], given, strict=True)]
        state, changes, rows = self.derivation, len(self.derivation.trail), len(self.derivation.rows)
        rows = state.splits[-1].rows if name == "next" and state.splits else rows
        getattr(state, name)(*arguments)
        forms = [row.form for row in state.rows[rows:]] + (arguments[1] if name == "terms" else [])
        self.unweighed += _bits(forms) + 2000 * abs(len(state.trail) - changes)
        self.unweighed += 2000 * len(state.splits[-1].forms) if name == "next" and state.splits else 0
        if self.unweighed > MOST_BITS // 4 or len(state.splits) > DEEPEST:
            self.check_memory()

    def check_memory(self) -> None:
        state, self.unweighed = self.derivation, 0
        forms = [row.form for row in state.rows[len(state.program.rows) :]]
        forms += [form for split in state.splits for form in split.forms]
        ends = sum([len(each.box or ()) + len(each.forms) * len(each.cases) for each in state.splits])
        if _bits(forms) + 2000 * (ends + len(state.trail)) > MOST_BITS or len(state.splits) > DEEPEST:
            raise UnreadableError("it needs more memory than a proof may")


def records(path: Path, listener: Listener | None = None) -> Iterator[Any]:
    try:
        with gzip.open(path) as lines:
            room, size = LARGEST_RATIO * path.stat().st_size + 2**20, _unpacked_size(path)
            unpacked = steps = 0
            while line := lines.readline(LONGEST_LINE):
                if (unpacked := unpacked + len(line)) > room or not line.endswith(b"\n"):
                    raise UnreadableError("it has too long a line, or unpacks to more than a proof does")
                if listener and steps:
                    listener(steps, unpacked / max(size, unpacked))
                yield json.loads(line)
                steps += 1
    except (OSError, EOFError, zlib.error, ValueError, RecursionError) as error:
        raise UnreadableError(getattr(error, "strerror", None) or "it is no proof, or is damaged") from None


def _unpacked_size(path: Path) -> int:
    """What the last four bytes of a gzip file say. It serves only to show progress."""
    if not path.is_file():
        return 0
    with path.open("rb") as packed:
        packed.seek(max(0, path.stat().st_size - 4))
        return int.from_bytes(packed.read(4), "little")


def verify(model: Model, path: Path, options: Options, listener: Listener | None = None) -> Verdict:
    """Raises `UnreadableError`, and whatever the listener raises to stop the check."""
    stream = records(path, listener)
    head = next(stream, None)
    if not isinstance(head, dict) or head.get("format") != FORMAT or head.get("version") not in (1, VERSION):
        raise UnreadableError(f"it is no proof of version 1 or {VERSION}")
    proven = former_model(model, Limits()) if head["version"] == 1 else model
    checker, count = Checker(Program(proven)), 0
    try:
        for count, step in enumerate(stream, 1):
            if isinstance(step, dict):
                if list(islice(stream, 1)):
                    break
                bound, claim = checker.derivation.bound(), step["bound"]
                if bound < (BOTTOM if claim is None else TOP if claim == "infeasible" else rational(claim)):
                    raise RejectedError("the steps do not support the bound that is claimed")
                judge = verdict_of if proven is model else partial(_former_verdict, proven)
                return judge(model, head, bound, options)._replace(steps=count - 1)
            checker.apply(step)
    except RejectedError as error:
        return Verdict("rejected", message=f"step {count}: {error}", steps=count)
    except KeyError, TypeError, ValueError:
        raise UnreadableError(f"step {count} is malformed") from None
    raise UnreadableError("it does not end with its claim")


def verdict_of(model: Model, head: dict[str, Any], bound: End, options: Options) -> Verdict:
    gap, abs_gap = _double(head["gap"]), _double(head["abs_gap"])
    if head["point"] is None:
        if bound is TOP:
            return Verdict("proved", message="the model is infeasible")
        return Verdict("bounded", bound=_shown(model, bound))
    objective = _objective(model, head["point"], replace(options, gap=max(gap, 0), abs_gap=max(abs_gap, 0)))
    value = model.sign * rational(objective)
    allowed = max(rational(abs_gap), rational(gap) * abs(value))
    status = "proved" if bound >= value - allowed else "bounded"
    message = (
        "the point beats the exact bound, so it leans on the tolerance" if bound > value + allowed else None
    )
    return Verdict(status, objective, _shown(model, min(bound, value)), message, gap, abs_gap)


def _former_verdict(
    former: Model, model: Model, head: dict[str, Any], bound: End, options: Options
) -> Verdict:
    """A bound on the former model holds for the narrower one. The point is judged by both."""
    then = verdict_of(former, head, bound, options)
    if then.objective is None:
        return then
    values = [_double(value) for value in head["point"][: len(model.written.variables)]]
    point = completed(model, values, then.objective, options, Limits())
    judge = Judge(model, options)
    is_sound = judge(point).feasible and not may_owe_a_branch(judge, point)
    now = verdict_of(model, head | {"point": point if is_sound else None}, bound, options)
    return now._replace(message=OTHER_BRANCH) if now.status != then.status == "proved" else now


def _objective(model: Model, point: Any, options: Options) -> float:
    if len(point) != len(model.variables):
        raise RejectedError("the point is one of another model")
    verdict = check(model, [_double(value) for value in point], options)
    for violation in verdict.violations:
        raise RejectedError(f"at the point, {violation.name} {violation.cause}")
    return verdict.objective


def _shown(model: Model, bound: End) -> float | None:
    """In the user's sense, and on the safe side both as a double and as the decimal that it prints as."""
    if bound < -(10**308):
        return None
    value = float(min(bound, 10**308))
    while max(rational(value), fmpq(*Decimal(repr(value)).as_integer_ratio())) > bound:
        value = math.nextafter(value, -math.inf)
    return model.sign * value + 0.0
