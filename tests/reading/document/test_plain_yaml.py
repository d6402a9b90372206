"""The quick parser makes the nodes that the general one does, or gives up."""

import random

import pytest

from gdpcli.limits import Limits
from gdpcli.reading.document.composer import parse_document
from gdpcli.reading.document.plain_yaml import parse_plain
from gdpcli.reading.findings import Findings
from gdpcli.reading.nodes import Source

WRITTEN = """\
# Made by a program.
name: two plants
variables:
  x: [0, 1.5e3]
  y[i in 1..2]: {type: binary, bounds: [-1, .inf]}
  free:

minimize: -2*x + (y[1] - 3)^2
constraints:
- x >= 1
- -x <= y[1] , "2"
disjunctions:
  state:
    terms:
      on: {constraints: [x >= 5.0, x - 1 <= 12], logic: []}
      off:
        - x == 0
"""
PIECES = [
    *" \n:,[]{}#-?'\"&*!|>%@.\\\té\x7f\0x",
    ": ",
    "- ",
    "\n  ",
    " #",
    "---",
    "...",
    "<<",
    "  x: 1\n",
    "a" * 1020,
]


def outline(node):
    value = node.value
    if isinstance(value, dict | list):
        value = type(value), [outline(each) for each in node.children]
    return repr(value), node.text, node.style, node.line, node.column, node.key and outline(node.key)


def assert_same(text):
    """The marker of the end of a document keeps the quick parser from the second reading."""
    findings = Findings("file")
    general = parse_document(Source("file", text + "\n...\n"), findings, Limits())
    assert outline(parse_plain(Source("file", text), Limits())) == outline(general)
    assert not findings.errors


def test_it_reads_what_programs_write():
    assert_same(WRITTEN)
    assert_same(WRITTEN.rstrip())


@pytest.mark.parametrize("text", ["", "a", "a: 'b'", "a: [b,\n c]", "a: b\n  c", "a: 1\na: 2", "a: b\n...\n"])
def test_it_gives_up_on_anything_else(text):
    assert parse_plain(Source("file", text), Limits()) is None


def test_damaged_text_is_read_alike_or_given_up():
    dice, count, read = random.Random(0), 5000, 0
    for _ in range(count):
        text = WRITTEN
        for _ in range(dice.randint(1, 3)):
            at = dice.randrange(len(text))
            text = text[:at] + dice.choice(["", *PIECES]) + text[at + dice.choice([0, 0, 1, 2, 9]) :]
        if parse_plain(Source("file", text), Limits()) is not None:
            assert_same(text)
            read += 1
    assert read > count / 10
