import random

import pytest

from gdpcli.reading.formulas.tokens import _ASCII_TOKEN, END, summand_texts, tokenize


def test_the_common_tokens_are_those_of_the_regular_expression():
    dice = random.Random(0)
    for _ in range(20_000):
        text = "".join(dice.choices([*"xeE_019..<>=-+*/^(),![ '\t\n&", ".inf"], k=dice.randint(0, 8)))
        assert tokenize(text) == [*_ASCII_TOKEN.findall(text), END]


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("-x + 1e-3*y - (a - b)", ["-x", "1e-3*y", "(a - b)"]),
        ("x^-2 + -y['a-b'] − size-1", ["x^-2", "-y['a-b']", "size", "1"]),
    ],
)
def test_summands_are_as_they_were_typed(text, parts):
    assert summand_texts(text) == parts
