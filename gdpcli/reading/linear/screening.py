"""What the screens of the two formats share: places, HiGHS's messages, and the model that they return."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from gdpcli.limits import Limits
from gdpcli.lp.files import ReadModel, parse
from gdpcli.reading.findings import Fault, Findings
from gdpcli.reading.linear.numbers import Numbers
from gdpcli.reading.nodes import Node, Source

MARK = "\u200b"
"""No name holds it, since reading a file removes it."""
ELSEWHERE = "a .nl file or a problem file can state that"

_PLACE = re.compile(r"^ *--> .*:(\d+):(\d+)$", re.MULTILINE)
_HARMLESS = re.compile(r"WARNING: (Bound for .*: not integer|BOUNDS section: ignored 0 duplicate .*)")
"""HiGHS keeps an integer's fractional bound as it is."""
_HELP = re.compile(r"= help: (.*)")
_QUOTED = re.compile(r'"([^"]+)"')


@dataclass
class Screen:
    """`columns` and `rows` have the place where each name is first written."""

    source: Source
    findings: Findings
    limits: Limits
    numbers: Numbers = field(default_factory=Numbers)
    columns: dict[str, Node] = field(default_factory=dict)
    rows: dict[str, Node] = field(default_factory=dict)

    def at(self, line: int = 0, column: int = 1) -> Node:
        return Node(None, "", self.source, line, column if line else 0)

    def lines(self) -> Iterator[tuple[int, str]]:
        for number, line in enumerate(self.source.lines, 1):
            if number % 1024 == 0:
                self.limits.check()
            yield number, line

    def encoded(self, text: str, line: int) -> str:
        try:
            return self.numbers.encoded(text)
        except OverflowError:
            raise Fault(
                f"{text[:40]} is too small a number", "change the units", node=self.at(line)
            ) from None

    def parsed(self, text: str, suffix: str, *, strictly: bool = True) -> ReadModel:
        """HiGHS warns where it leaves something out, so `strictly` that is an error too."""
        try:
            model, log = parse(text, suffix)
        except OSError as error:
            cause = f"cannot write a temporary copy for HiGHS to read: {error.strerror or error}"
            raise Fault(cause, "set TMPDIR to a folder with room", node=self.at()) from None
        self.limits.check()
        kinds = ("ERROR:", "WARNING:") if strictly else ("ERROR:",)
        for message in log:
            if message.startswith(kinds) and not _HARMLESS.fullmatch(message):
                raise self.fault(message)
        if model is None:
            raise Fault(f"HiGHS cannot read this as a {suffix} file", node=self.at())
        return model

    def fault(self, message: str) -> Fault:
        """Those about an LP file have a place. Others quote a name."""
        cause = message.partition("\n")[0].partition(":")[2].strip().replace(MARK, " ").replace("`", "'")
        if cause.startswith("Parser error"):
            cause = "HiGHS cannot read this file"
        hint = found[1].replace("`", "'") if (found := _HELP.search(message)) else ""
        if place := _PLACE.search(message):
            node = self.at(int(place[1]), int(place[2]))
        else:
            places = (self.columns.get(name) or self.rows.get(name) for name in _QUOTED.findall(message))
            node = next(filter(None, places), self.at())
        return Fault(cause, hint or (ELSEWHERE if "not supported" in cause else ""), node=node)

    def decoded(self, model: ReadModel) -> ReadModel:
        """With the numbers as they were written."""
        number, side = self.numbers.decoded, self.numbers.side
        columns = [
            each._replace(
                cost=number(each.cost),
                lower=side(each.lower),
                upper=side(each.upper),
                entries=[(row, number(a)) for row, a in each.entries],
            )
            for each in model.columns
        ]
        rows = [each._replace(lower=side(each.lower), upper=side(each.upper)) for each in model.rows]
        hessian = [(i, j, number(q)) for i, j, q in model.hessian]
        return ReadModel(columns, rows, hessian, number(model.offset), model.maximize)
