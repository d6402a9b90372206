"""The command ends with its result, whichever step never returns. No time is judged here."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE

import psutil
import pytest

import gdpcli
from gdpcli.search.checkpoint import file
from gdpcli.supervision.processes import CAN_FORK
from tests.command import Done
from tests.search.long_solves import ROOT, has_ended, wait_for

faults = pytest.importorskip("tests.supervision.faults")
pytestmark = pytest.mark.skipif(not CAN_FORK, reason="a single file has no supervisor here")

BRANCHING = "gdpcli.search.policies.auto.Auto.branch"
"""By then `slow.yaml` has a point and a bound."""
LIMIT = ["--time-limit", "4"]
"""Long enough to reach the faulty step on a busy machine."""
SPREAD = 0.0838  # the best d that is known for slow.yaml, rounded down

both_sizes = pytest.mark.parametrize("size", ["", "large_"], ids=["small", "large"])


@pytest.fixture
def start():
    started = []

    def call(step, fault, *arguments):
        command = [sys.executable, "-m", "tests.supervision.faults", step, fault, *arguments]
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        started.append(subprocess.Popen(command, stdout=PIPE, stderr=PIPE, text=True, env=environment))
        return started[-1]

    yield call
    for process in started:
        process.kill()
        process.communicate()


def finish(process):
    """The pipes stay open while any process of the command lives, so this also finds an orphan."""
    out, err = process.communicate(timeout=120)
    assert faults.STRUCK.exists()
    assert "Traceback" not in err
    return Done(process.returncode, out, err)


def assert_has_point_and_bound(result, status):
    assert result["status"] == status
    assert result["objective"] == result["variables"]["d"] <= result["bound"]
    assert result["bound"] >= SPREAD


@both_sizes
def test_the_time_limit_ends_native_code_and_all_outputs_are_written(start, gdpsolve, size):
    outputs = ["-o", "out.json", "--junit", "out.xml", "--report", "out.html"]
    done = finish(start(BRANCHING, f"{size}hang", "slow.yaml", *LIMIT, *outputs))
    assert (done.code, done.out.split(":")[0], "Variables" in done.out) == (5, "time_limit", True)
    assert_has_point_and_bound(json.loads(Path("out.json").read_text()), "time_limit")
    assert "time_limit" in Path("out.xml").read_text()
    assert "Values" in Path("out.html").read_text()
    assert gdpsolve("slow.yaml", "--verify", "out.json").code == 0


@both_sizes
def test_the_memory_limit_ends_a_step_that_grows(start, size):
    done = finish(start(BRANCHING, f"{size}grow", "slow.yaml", "--memory-limit", "400", "--json"))
    assert done.code == 5
    assert_has_point_and_bound(done.result, "memory_limit")


@pytest.mark.parametrize(
    ("fault", "number", "files"),
    [
        ("hang", signal.SIGINT, ["slow.yaml"]),
        ("large_hang", signal.SIGTERM, ["slow.yaml"]),
        ("hang", signal.SIGTERM, ["slow.yaml", "plant.yaml"]),
        ("large_hang", signal.SIGINT, ["slow.yaml", "plant.yaml"]),
    ],
)
def test_a_signal_ends_native_code(start, fault, number, files):
    process = start(BRANCHING, fault, *files, "--json")
    wait_for(faults.STRUCK.exists)
    process.send_signal(number)
    done = finish(process)
    assert done.code == 130
    assert_has_point_and_bound(done.result, "interrupted")


@pytest.mark.parametrize(
    ("fault", "cause"), [("crash", "SIGSEGV"), ("vanish", "SIGKILL"), ("large_crash", "SIGSEGV")]
)
def test_a_crash_does_not_cost_the_point(start, fault, cause):
    done = finish(start(BRANCHING, fault, "slow.yaml", "--json"))
    assert (done.code, cause in done.result["message"], cause in done.result["warnings"][-1]) == (
        5,
        True,
        True,
    )
    assert_has_point_and_bound(done.result, "unproven")


@both_sizes
def test_a_crash_before_anything_is_known_is_our_fault(start, size):
    done = finish(start("gdpcli.search.presolving.lift", f"{size}crash", "plant.yaml", "--json"))
    assert (done.code, done.result["status"], "SIGSEGV" in done.err) == (70, "error", True)


@both_sizes
def test_a_batch_goes_on_after_a_file_that_hangs(start, size):
    done = finish(start(BRANCHING, f"{size}hang", "slow.yaml", "plant.yaml", *LIMIT, "--json"))
    first, second = done.results
    assert_has_point_and_bound(first, "time_limit")
    assert (done.code, second["status"], second["objective"]) == (5, "optimal", pytest.approx(11))


@pytest.mark.parametrize("task", [[], ["--validate"], ["--sweep", "demand=4"]], ids=str)
def test_a_reader_that_hangs_is_ended(start, task):
    step = "gdpcli.reading.reader.parse_document"
    done = finish(start(step, "hang", "plant.yaml", "--time-limit", "1", "--json", *task))
    assert (done.code, done.result["status"], done.result["bound"]) == (5, "time_limit", None)


def test_a_files_own_limit_holds_while_its_model_is_built(start):
    Path("own.yaml").write_text(Path("plant.yaml").read_text() + "options: {time_limit: 2}\n")
    done = finish(start("gdpcli.reading.reader._model", "hang", "own.yaml", "--json"))
    assert (done.code, done.result["status"]) == (5, "time_limit")


@pytest.mark.parametrize(
    ("step", "source", "code", "objective"),
    [
        ("gdpcli.explaining.conflict.explain", "infeasible.yaml", 3, None),
        ("gdpcli.explaining.sensitivity.analyse", "plant.yaml", 0, pytest.approx(11)),
        ("gdpcli.explaining.layouts.layouts", "plant.yaml", 0, pytest.approx(11)),
    ],
)
def test_an_explanation_that_hangs_does_not_cost_the_answer(start, step, source, code, objective):
    done = finish(start(step, "large_hang", source, *LIMIT, "--json", "--report", "out.html"))
    assert (done.code, done.result["objective"], Path("out.html").exists()) == (code, objective, True)


@both_sizes
def test_a_proof_that_hangs_does_not_cost_the_answer(start, size):
    step = "gdpcli.certifying.certificate.certify"
    done = finish(start(step, f"{size}hang", "plant.yaml", *LIMIT, "--json", "--certify", "proof"))
    assert (done.code, done.result["status"], Path("proof").exists()) == (0, "optimal", False)
    assert done.result["warnings"] == ["no proof was written: the time limit was reached"]
    assert done.result["constraints"]["meet"]["binding"]


def test_a_list_of_selections_that_hangs_is_not_called_optimal(start):
    step = "gdpcli.studies.searches.search"
    done = finish(
        start(step, "hang", "plant.yaml", "--set", "demand=3", "--solutions", "2", *LIMIT, "--json")
    )
    assert (done.code, done.result["status"]) == (5, "time_limit")
    assert done.result["message"].startswith("the time limit was reached, with 1 of the 2 selections proven")
    assert [(each["status"], round(each["objective"])) for each in done.result["solutions"]] == [
        ("optimal", 4)
    ]


def test_a_save_that_hangs_leaves_the_checkpoint_whole(start):
    earlier = gdpcli.solve("slow.yaml", checkpoint="search", node_limit=2)
    saved = Path("search").read_bytes()
    step = "gdpcli.search.checkpoint.file.content"
    done = finish(start(step, "hang", "slow.yaml", "--checkpoint", "search", *LIMIT, "--json"))
    assert_has_point_and_bound(done.result, "time_limit")
    assert done.result["objective"] >= earlier.objective
    assert "earlier moment" in done.result["warnings"][-1]
    assert Path("search").read_bytes() == saved


def test_a_point_that_was_found_before_the_tree_is_in_the_checkpoint(start):
    step = "gdpcli.search.frontier.Frontier.push"
    done = finish(start(step, "crash", "slow.yaml", "--checkpoint", "search", "--json"))
    saved = file.read(Path("search"))
    assert dict(zip(saved.variables, saved.point, strict=True)) == done.result["variables"]


def test_ampl_gets_its_answer(start, gdpsolve):
    gdpsolve("slow.yaml", "--export", "slow.nl")
    done = finish(start(BRANCHING, "hang", "slow", "-AMPL", "time_limit=4", "--json"))
    assert (done.code, done.result["status"], done.result["objective"] is None) == (0, "time_limit", False)
    assert Path("slow.sol").read_text().splitlines()[-1].startswith("objno 0 40")


@pytest.mark.parametrize("files", [["slow.yaml"], ["slow.yaml", "plant.yaml"]], ids=["single", "batch"])
def test_no_process_outlives_a_command_that_is_killed(start, files):
    process = start("gdpcli.search.parallel.processes.perform", "large_hang", *files, "--threads", "2")
    wait_for(faults.STRUCK.exists)
    family = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    assert len(family) >= 3
    assert wait_for(lambda: all(map(has_ended, family)))


def test_the_memory_limit_holds_for_a_worker(start):
    step = "gdpcli.search.parallel.processes.perform"
    done = finish(start(step, "grow", "slow.yaml", "--threads", "2", "--memory-limit", "400", "--json"))
    assert_has_point_and_bound(done.result, "memory_limit")
