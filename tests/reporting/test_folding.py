"""Instances of one name, folded into patterns."""

import itertools
import random

import pytest

from gdpcli.reporting.folding import folded_names

GRID = list(itertools.product("abc", map(str, range(1, 13))))


def texts(keys, family=GRID, complete=False):
    return [pattern.text for pattern in folded_names("x", set(keys), family, complete)]


@pytest.mark.parametrize(
    ("test", "expected"),
    [
        (lambda p, m: m <= 3, ["x[*, 1..3]"]),
        (lambda p, m: p == "b" and m == 10, ["x[b, 10]"]),
        (lambda p, m: p != "b" and m in (1, 9, 10, 11), ["x[{a, c}, {1, 9..11}]"]),
        (lambda p, m: p == "a" and m % 2, ["x[a, {1, 3, 4 more}]"]),
        (lambda p, m: m <= (3 if p == "c" else 5), ["x[{a, b}, 1..5]", "x[c, 1..3]"]),
    ],
)
def test_runs_are_folded(test, expected):
    assert texts(key for key in GRID if test(key[0], int(key[1]))) == expected


def test_a_star_stands_for_the_instances_that_exist():
    lanes = [("a", "1"), ("b", "1"), ("b", "2"), ("c", "2")]
    assert texts(lanes[:2], lanes) == ["x[*, 1]"]


def test_each_instance_is_in_just_one_pattern():
    rng, family = random.Random(0), list(itertools.product("abc", "1234", "xy"))
    for _ in range(50):
        keys = rng.sample(family, rng.randint(1, len(family)))
        assert sorted(key for each in folded_names("x", keys, family, True) for key in each.keys) == sorted(
            keys
        )


def test_scattered_instances_get_one_pattern():
    family = list(itertools.product(map(str, range(50)), repeat=2))
    assert texts([key for key in family if key[0] == key[1]], family) == ["some of x[*, *]"]
