"""`gdpcli.solve`, the options, and the limits."""

import doctest
import math
import re
from pathlib import Path

import pytest

import gdpcli
from gdpcli.cli.flags import gdpsolve as click_command
from gdpcli.limits import Limits, Stop, total_megabytes
from gdpcli.options import DECLARATIONS
from gdpcli.result import relative_gap
from gdpcli.schema import load_schema

ROOT = Path(__file__).parents[2]


def test_solve_takes_a_path_and_the_flags_as_keywords_and_prints_nothing(folder, capfd):
    result = gdpcli.solve(folder / "plant.yaml", set={"demand": 3}, fix={"large": True}, strategy="two-level")
    assert (result.status, result.booleans["large"]) == ("optimal", True)
    assert result.objective == pytest.approx(8, rel=1e-4)
    assert capfd.readouterr() == ("", "")


def test_solve_takes_a_mapping():
    result = gdpcli.solve({"variables": {"x": [-1, 2]}, "maximize": "x^2"})
    assert (result.file, result.objective) == ("<mapping>", pytest.approx(4))


def test_a_limit_that_strikes_while_reading_is_a_result():
    result = gdpcli.solve("slow.yaml", time_limit=0)
    assert (result.status, result.objective, result.variables) == ("time_limit", None, {})


@pytest.mark.parametrize(
    ("source", "options", "complaint"),
    [
        ("broken.yaml", {}, "broken.yaml:2:15"),
        ("plant.yaml", {"timelimit": 1}, "did you mean 'time_limit'"),
        ("plant.yaml", {"solutions": 0}, "solutions must be a whole number"),
        ("plant.yaml", {"start": 3}, "start is not a result"),
        ("plant.yaml", {"gap": True}, "gap must be a number"),
        ("plant.yaml", {"relaxation": ["hull"]}, "auto, hull or bigm"),
    ],
)
def test_bad_input_raises(source, options, complaint):
    with pytest.raises(gdpcli.ProblemError, match=complaint):
        gdpcli.solve(source, **options)


@pytest.mark.parametrize(
    ("objective", "bound", "gap"),
    [(-10, -11, 0.1), (0, -1e-7, 0), (0, -1, None), (None, 1, None), (1, None, None)],
)
def test_the_gap_is_relative_to_the_objective(objective, bound, gap):
    assert relative_gap(objective, bound, abs_gap=1e-6) == gap


def test_the_schema_of_problem_files_has_every_option():
    assert load_schema("problem")["properties"]["options"]["properties"].keys() == DECLARATIONS.keys()


def test_the_manual_has_every_flag():
    flags = {flag for parameter in click_command.params for flag in parameter.opts if flag.startswith("-")}
    assert flags <= set(re.findall(r"`(--?[A-Za-z-]+)", (ROOT / "docs/cli.md").read_text()))


def test_the_examples_in_the_python_manual_print_what_they_say(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, attempted = doctest.testfile("docs/python.md", module_relative=False)
    assert (failed, attempted > 0) == (0, True)


def test_jobs_share_the_default_memory_but_not_a_stated_limit():
    assert Limits(jobs=4).megabytes == pytest.approx(Limits().megabytes / 4)
    assert Limits(memory_limit=100, jobs=4).megabytes == 100


def test_limits_count_from_their_making_and_end_with_an_interrupt():
    limits = Limits()
    assert limits.remaining() == math.inf
    limits.impose(600, None)
    limits.check()
    assert 0 < limits.remaining() < 600
    limits.interrupted = True
    assert limits.remaining() == 0
    with pytest.raises(Stop, match="interrupted"):
        limits.check()


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/jobs/mine", {"jobs/mine/memory.max": "max", "jobs/memory.max": 2**26}),
        ("3:cpu:/\n2:memory:/mine", {"memory/mine/memory.limit_in_bytes": 2**26}),
    ],
)
def test_a_container_has_the_memory_of_its_tightest_control_group(folder, membership, files):
    contents = {"proc/self/cgroup": membership} | {
        f"sys/fs/cgroup/{name}": size for name, size in files.items()
    }
    for name, content in contents.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"{content}\n")
    assert total_megabytes(folder) == 64
