"""Past a ceiling comes a clear refusal, and below it large inputs work."""

import gc
import gzip
import subprocess
import sys
from pathlib import Path

import pytest

from gdpcli.limits import Limits, Stop
from gdpcli.reading import ceilings
from tests.reading.support import read, refusal, spell

X = "variables: {x: [0, 1]}\n"
ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{k}: &a{k} [*a{k - 1}, *a{k - 1}]\n" for k in range(1, 60))


def nested_disjunctions(depth):
    opening = "".join(f"disjunctions: {{d: {{terms: {{Y{k}: {{" for k in range(depth))
    return "{variables: {}, " + opening + "}}}}" * depth + "}"


TOO_LARGE = {
    "range": X + "sets: {I: 1..10^12}",
    "power": X + "minimize: 9^9^9",
    "brackets": X + "minimize: " + "(" * 10_000 + "x" + ")" * 10_000,
    "signs": X + "minimize: " + "-" * 10_000 + "x",
    "tower": X + "minimize: x" + "^x" * 10_000,
    "filters": X + "minimize: sum(x for i in 1..2" + " if i > 0" * 10_000 + ")",
    "lists": X + "parameters: {p: " + "[" * 100_000,
    "aliases": X + ALIASES,
    "deep_aliases": "a0: &a0 [x]\n" + "".join(f"a{k}: &a{k} [*a{k - 1}]\n" for k in range(1, 2000)),
    "long_aliases": f"{X}constraints: [&a {'x + ' * 10_000} x <= 1{', *a' * 10_000}]",
    "product": "variables:\n  x[i in 1..10^5, j in 1..10^5]: [0, 1]",
    "data": X + "parameters:\n  p[i in 1..10^4, j in 1..10^4]: {default: 0}",
    "nested_sums": X + "minimize: sum(sum(i for j in 1..10^5) for i in 1..10^5)",
    "sums_in_rows": X + "constraints:\n  c[i in 1..10^5]: sum(x for j in 1..10^5) <= i",
    "disjunctions": nested_disjunctions(ceilings.DISJUNCTION_DEPTH + 1),
}

CAPPED_READER = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from gdpcli.errors import ProblemError
from gdpcli.reading import read_problem
for file in sys.argv[1:]:
    try:
        read_problem(file)
    except ProblemError as error:
        print(file, error.diagnostics[0].cause)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_refusals_fit_under_a_cap_on_memory_and_time():
    for name, text in TOO_LARGE.items():
        Path(name).write_text(text)
    Path("packed").write_bytes(gzip.compress(b" " * 2**24, compresslevel=1) * 128)
    files = [*TOO_LARGE, "packed", "/dev/zero"]
    done = subprocess.run([sys.executable, "-c", CAPPED_READER, *files], capture_output=True, text=True)
    assert done.stderr == ""
    causes = dict(line.split(" ", 1) for line in done.stdout.splitlines())
    assert [file for file, cause in causes.items() if "limit of" in cause or "too large" in cause] == files


@pytest.mark.parametrize(
    ("ceiling", "text", "cause"),
    [
        ("INSTANCES", "variables:\n  x[i in 1..60]:\n  y[i in 1..60]:", "100 variables and Booleans"),
        ("INSTANCES", X + "constraints:\n" + "- x <= i for i in 1..60\n" * 2, "100 constraints"),
        ("OPERATIONS", X + "minimize: sum(i*j*x for i in 1..90 for j in i..90)", "limit of 100"),
        ("OPERATIONS", X + "constraints:\n- x <= i for i in 1..900", "100 operations"),
        ("DOCUMENT_VALUES", X + f"sets: {{S: {list(range(100))}}}", "100 values"),
        ("STEPS", X + "minimize: sum(1 for i in 1..9000 if i < 0)", "100 steps"),
    ],
)
def test_ceilings_on_the_whole_model(monkeypatch, ceiling, text, cause):
    monkeypatch.setattr(ceilings, ceiling, 100)
    monkeypatch.setattr("gdpcli.reading.formulas.indexing._STEPS_BETWEEN_CHECKS", 10)
    assert cause in str(refusal(text))


@pytest.mark.parametrize("formula", [" + ".join(["x"] * 100_000), "sum(x for i in 1..100000)"], ids=len)
def test_a_sum_of_100_000_terms(formula):
    model = read(f"{X}minimize: {formula}").model
    assert len(model.graph.nodes[model.objective].operands) == 100_000


def test_a_long_product_and_a_long_chain_of_names():
    chain = "".join(f"  e{k}: e{k + 1} + 1\n" for k in range(6000))
    model = read(f"{X}minimize: e0\nexpressions:\n{chain}  e6000: {'*'.join(['x'] * 6001)}").model
    assert len(model.graph.nodes) == 2 + 6000 + 6000


@pytest.mark.parametrize("wrap", ["({})", "abs({})", "sum({} for i in 1..1)"])
def test_a_formula_just_below_the_ceiling_on_depth(wrap):
    formula = "-1"
    for _ in range(ceilings.FORMULA_DEPTH - 10):
        formula = wrap.format(formula)
    model = read(f"{X}minimize: x + abs({formula})").model
    assert spell(model, model.objective) == "(x + 1)"


def test_disjunctions_at_the_ceiling_on_depth():
    assert len(read(nested_disjunctions(ceilings.DISJUNCTION_DEPTH)).model.variables) == 50


def test_the_arcs_of_a_node_are_found_without_a_search(monkeypatch):
    monkeypatch.setattr(ceilings, "STEPS", 100_000)
    model = read("""
        sets:
          ARCS: (i, i + 1) for i in 1..1000
        variables:
          f[a in ARCS]: [0, 1]
        constraints:
          inflow[n in 1..1000]: sum(f[i, j] for (i, j) in ARCS if j == n) <= 1
        """).model
    assert spell(model, model.root.constraints[6].left) == "f[6,7]"


def test_an_interrupt_stops_the_reading_and_leaves_python_as_it_was():
    limits, depth = Limits(), sys.getrecursionlimit()
    limits.interrupted = True
    with pytest.raises(Stop):
        read(X + "minimize: sum(x for i in 1..10^5)", limits=limits)
    assert (gc.isenabled(), sys.getrecursionlimit()) == (True, depth)
