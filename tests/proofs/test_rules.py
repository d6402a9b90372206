"""The checker's rules conclude nothing false, whatever a proof says."""

import gzip
import random

import mpmath
import pytest
from flint import fmpq

from gdpcheck import operations
from gdpcheck.curves import CURVES, power
from gdpcheck.intervals import EVERYTHING, is_finite
from gdpcheck.proof import FORMAT, VERSION, UnreadableError, rational
from gdpcli.operators.table import FUNCTIONS
from tests.exact_models.generator import generate
from tests.proofs.mutations import tally
from tests.proofs.support import checked, overreach, store

HEAD = {"format": FORMAT, "version": VERSION, "gap": 1e-4, "abs_gap": 1e-6, "point": None}
OWN = {"abs": abs, "ramp": lambda x: max(x, 0), "lmtd": lambda x: (x - 1) / mpmath.log(x)}
TRUTHS = {name: (curve, OWN.get(name) or getattr(mpmath, name)) for name, curve in CURVES.items()} | {
    f"x^({p}/{q})": (power(fmpq(p, q)), lambda x, p=p, q=q: x ** (mpmath.mpf(p) / q))
    for p, q in [(2, 1), (3, 1), (-1, 1), (-2, 1), (19, 1), (3, 5), (5, 2), (-1, 3)]
}
CHOICE = {
    "variables": {"x": [0, 9], "y": [-1, 1]},
    "minimize": "x + x*y",
    "constraints": ["x >= y"],
    "disjunctions": {"d": {"terms": {"far": ["x >= 5", "log(x) >= 1"], "near": ["x <= 1"]}}},
}


def real(x):
    return mpmath.mpf(int(x.p)) / int(x.q) if is_finite(x) else mpmath.mpf(float(x))


def test_every_function_of_the_language_has_a_curve():
    assert FUNCTIONS.keys() - CURVES.keys() == {"log2", "log10"}


@pytest.mark.parametrize("name", TRUTHS)
def test_images_and_lines_hold_at_sampled_points(name):
    (curve, truth), dice, seen = TRUTHS[name], random.Random(name), 0
    for _ in range(200):
        ends = sorted(dice.choice([0, 1, -1, dice.uniform(-1, 1), dice.uniform(-9, 9)]) for _ in range(2))
        box = tuple(
            far if dice.random() < 0.1 else rational(end) for end, far in zip(ends, EVERYTHING, strict=True)
        )
        side, slope, cuts = dice.choice([1, -1]), dice.gauss(0, 2), [rational(dice.uniform(*ends))]
        lower, upper = operations.of_curve(curve, box, EVERYTHING, cuts)[1]
        least = operations.intercept(curve, box, side, rational(slope), cuts)
        with mpmath.workdps(90):
            for x in map(mpmath.mpf, [*ends, *(min(dice.uniform(*ends), ends[1]) for _ in range(6))]):
                try:
                    value = truth(x)
                except ZeroDivisionError:
                    continue
                if mpmath.isfinite(value) and not isinstance(value, mpmath.mpc) and (name, x) != ("lmtd", 0):
                    assert real(lower) - 1e-60 <= value <= real(upper) + 1e-60
                    assert real(least) <= side * value - slope * x + 1e-60
                    seen += 1
    assert seen > 300


def test_a_search_that_aims_beyond_the_exact_optimum_does_not_get_there():
    instances = [each for each in map(generate, range(60)) if each.model.best is not None]
    for instance in instances:
        optimum = float(instance.model.sign * instance.model.optimum)
        assert overreach(instance.document(), optimum + 1e-7 * (1 + abs(optimum))) <= optimum + 1e-15 * abs(
            optimum
        )
    assert len(instances) > 40


def test_no_mutation_gives_a_false_bound(tmp_path):
    counts = tally(400, tmp_path)
    assert counts.keys() <= {"proved", "bounded", "rejected", "error"}
    assert min(counts["bounded"], counts["rejected"]) > 40


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([["row", 2]], "step 1: it uses a term that is not known to be selected"),
        ([["interval", 1, []]], "not known to be selected"),
        ([["sum", [[0, -1]]]], "negative multiplier"),
        ([["row", -1]], "no number -1"),
        ([["split", 1, 2], ["corner", 0, 0, 0], ["next", []], ["row", 6]], "step 4: there is no number 6"),
        ([["split", 1, 2], ["next", []]], "a split is left open"),
        ([["next", []]], "no split"),
        ([["empty"]], "the box is not empty"),
        ([["times", [[0, 1]], [[2, 1]]]], "may be negative"),
        ([["times", [[0, 1]], [[1, 1]]]], "a product has no column"),
        ([["line", 0, 0, 1, []]], "only a curve has lines"),
        ([["terms", 0, [[]] * 60_000]], "too many terms"),
        ([["keep", [[0, 1]]], *[["keep", [[k, f"1/{3**2000}"]]] for k in range(6, 16)]], "too long"),
        ([], "do not support the bound"),
    ],
)
def test_a_step_that_does_not_follow_is_named(tmp_path, steps, message):
    verdict = checked(CHOICE, store([HEAD, *steps, {"bound": 0}], tmp_path / "proof"))
    assert (verdict.status, verdict.bound) == ("rejected", None)
    assert message in verdict.message


def test_a_point_that_is_not_feasible_is_rejected(tmp_path):
    verdict = checked(CHOICE, store([HEAD | {"point": [3, 0, 1, 0]}, {"bound": None}], tmp_path / "proof"))
    assert (verdict.status, "at the point" in verdict.message) == ("rejected", True)


@pytest.mark.parametrize(
    "records",
    [
        [],
        [HEAD],
        [HEAD | {"version": 99}, {"bound": None}],
        [HEAD, {"bound": None}, ["empty"]],
        [HEAD, {"bound": None}, None],
        [HEAD, ["__init__"], {"bound": None}],
        [HEAD, ["split", 1, float("nan")], {"bound": None}],
        [HEAD, ["split", 1, "1/0"], {"bound": None}],
        [HEAD, ["split", 1, "1e999999999"], {"bound": None}],
        [HEAD, ["row"], {"bound": None}],
        [HEAD, 7, {"bound": None}],
        [HEAD, *[["split", 1, 5]] * 2000, {"bound": None}],
    ],
)
def test_a_malformed_proof_is_refused(tmp_path, records):
    with pytest.raises(UnreadableError):
        checked(CHOICE, store(records, tmp_path / "proof"))


@pytest.mark.parametrize(
    "damage",
    [
        lambda packed: packed[:-9],
        lambda packed: packed[:-6] + b"\0\0" + packed[-4:],
        lambda packed: gzip.decompress(packed),
        lambda packed: gzip.compress(b"[" * 100_000 + b"\n"),
        lambda packed: gzip.compress(b" " * 2**25),
        lambda packed: gzip.compress(gzip.decompress(packed).splitlines(True)[0] + b'["sum",[]]\n' * 2**21),
    ],
)
def test_a_damaged_or_huge_file_is_refused(tmp_path, damage):
    path = store([HEAD, {"bound": None}], tmp_path / "proof")
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(UnreadableError):
        checked(CHOICE, path)


def test_the_bound_is_safe_as_a_decimal_too(tmp_path):
    document = {"variables": {"x": [0, 1]}, "minimize": "x", "constraints": ["x >= 0.29999999999999999"]}
    verdict = checked(document, store([HEAD, ["row", 0], ["row", 1], {"bound": None}], tmp_path / "proof"))
    assert verdict.bound == 0.29999999999999993


def test_a_point_below_the_exact_bound_is_said_to_lean_on_the_tolerance(tmp_path):
    variables = {name: [0, None] for name in "xyz"}
    document = {"variables": variables, "minimize": "z", "constraints": ["z >= 5 + x - y", "x >= y"]}
    records = [HEAD | {"point": [1e20, 1e20, 0]}, ["sum", [[0, 1], [1, 1]]], ["row", 2], {"bound": 5}]
    assert "leans on the tolerance" in checked(document, store(records, tmp_path / "proof")).message
