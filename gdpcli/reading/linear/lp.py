"""The LP format of CPLEX.

HiGHS adds repeated terms in doubles, and ignores a constant on a constraint's left side. So each repetition
and each constant gets a column of its own, an *alias*, whose name is that of its variable and a `MARK`.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from gdpcli.hints import listing
from gdpcli.lp.files import ReadColumn, ReadModel
from gdpcli.reading.findings import Fault
from gdpcli.reading.linear.numbers import NUMBER
from gdpcli.reading.linear.screening import MARK, Screen

_NAME = r"[^\s\\+\-*^/<>=:\[\]][^\s\\+\-*^<>=:\[\]]*"
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER.pattern})|(?P<relation>[<>=]+)|(?P<label>{_NAME})\s*:|(?P<name>{_NAME})|\S"
)
_SECTION = re.compile(
    r"\s*(?:(?P<sums>m(?:in|ax)(?:imi[sz]e|imum)?|subject\s+to|such\s+that|st\.?|s\.t\.?)"
    r"|(?P<binaries>bin(?:ary|aries)?(?!\s*[-+*]))|(?P<other>bounds?|gen(?:erals?)?|integers?|semi(?:s|-continuous)?|sos|end))"
    r"(?!\S)(?!\s*[:<>=])",
    re.IGNORECASE,
)


class _Token(NamedTuple):
    kind: str
    text: str
    line: int
    column: int


def read_lp(screen: Screen) -> ReadModel:
    """The file is first read as it is, so that HiGHS's errors have their places."""
    plain = screen.parsed(screen.source.text, ".lp", strictly=False)
    rewriter = _Rewriter(screen)
    model = screen.decoded(screen.parsed(rewriter.text(), ".lp"))
    names = {column.name.partition(MARK)[0] for column in model.columns} - {""}
    if names != {column.name for column in plain.columns} or not all(map(_is_as_made, model.columns)):
        hint = "begin each section on a line of its own, and name no variable like a section"
        raise Fault("the sections of this file cannot be told apart", hint, node=screen.at())
    rows = [
        row if row.name in screen.rows else row._replace(name=f"c{k}") for k, row in enumerate(model.rows)
    ]
    return replace(model, columns=_within_binaries(screen, model.columns, rewriter.binaries), rows=rows)


def _is_as_made(column: ReadColumn) -> bool:
    """No alias may have got a bound or a type that was meant for its variable."""
    own = column.lower, column.upper, column.is_integer, column.is_semi
    return MARK not in column.name or own == (0, math.inf, False, False)


def _within_binaries(screen: Screen, columns: list[ReadColumn], binaries: set[str]) -> list[ReadColumn]:
    """HiGHS lets a wider bound make a binary a general integer."""
    wide = [c.name for c in columns if c.is_integer and c.name in binaries and (c.lower < 0 or c.upper > 1)]
    if wide:
        cause = f"the bounds of {listing(wide)} go beyond 0 and 1, to which a binary is held"
        screen.findings.caution(
            Fault(cause, "list other integers under Generals", node=screen.columns[wide[0]])
        )
    held = set(wide)
    return [
        c._replace(lower=max(c.lower, 0.0), upper=min(c.upper, 1.0)) if c.name in held else c for c in columns
    ]


class _Rewriter:
    def __init__(self, screen: Screen) -> None:
        self.screen = screen
        self.binaries: set[str] = set()
        self.section = ""
        self.seen: set[str] = set()
        """The variables of the sum at hand."""
        self.is_right_side = self.is_quadratic = False
        self.aliases = 0

    def text(self) -> str:
        """Each line stays where it is."""
        lines: list[list[str]] = [[] for _ in self.screen.source.lines]
        tokens = self.tokens()
        before = edge = _Token("", "", 0, 0)
        token = next(tokens, edge)
        while token is not edge:
            after = next(tokens, edge)
            lines[token.line - 1].append(self.rewritten(before, token, after))
            before, token = token, after
        return "\n".join(" ".join(words) for words in lines)

    def tokens(self) -> Iterator[_Token]:
        for number, line in self.screen.lines():
            line = line.partition("\\")[0]
            if section := _SECTION.match(line):
                yield _Token(section.lastgroup or "", section[0].strip(), number, 1)
            for found in _TOKEN.finditer(line, section.end() if section else 0):
                yield _Token(found.lastgroup or "", found[found.lastgroup or 0], number, found.start() + 1)

    def rewritten(self, before: _Token, token: _Token, after: _Token) -> str:
        match token.kind:
            case "sums" | "binaries" | "other":
                self.section, self.seen = token.kind, set()
            case "relation":
                self.is_right_side, self.seen = True, set()
            case "label":
                self.screen.rows.setdefault(token.text, self.screen.at(token.line, token.column))
                return f"{token.text}:"
            case "name":
                return self.name(token)
            case "number":
                return self.number(before, token, after)
            case _ if token.text in "[]":
                self.is_quadratic = token.text == "["
        return token.text

    def name(self, token: _Token) -> str:
        name = token.text
        if name not in self.screen.columns:
            self.screen.columns[name] = self.screen.at(token.line, token.column)
            if self.section != "sums":
                self.check_listed(name)
        if self.section == "binaries":
            self.binaries.add(name)
        if self.section != "sums" or self.is_right_side:  # there it is an infinity
            self.is_right_side = False
            return name
        is_repeated = name in self.seen or self.is_quadratic
        self.seen.add(name)
        return self.alias(name) if is_repeated else name

    def check_listed(self, name: str) -> None:
        """One that no sum has. HiGHS takes any word of a list for a variable, and the list goes on."""
        node = self.screen.columns[name]
        if _SECTION.fullmatch(name):
            hint = "begin each section on a line of its own"
            raise Fault(f"'{name}' is the name of a section, and in no constraint", hint, node=node)
        if name.endswith((",", ";")) and name[:-1] in self.screen.columns:
            raise Fault(f"there is no variable '{name}'", "put only spaces between names", node=node)

    def number(self, before: _Token, token: _Token, after: _Token) -> str:
        if before.text in ("^", "/"):
            return token.text
        is_factor = after.kind == "name" or after.text == "*"
        is_constant = self.section == "sums" and not (self.is_right_side or is_factor)
        self.is_right_side = False
        text = self.screen.encoded(token.text, token.line)
        return f"{text} {self.alias('')}" if is_constant else text

    def alias(self, name: str) -> str:
        self.aliases += 1
        return f"{name}{MARK}{self.aliases}"
