"""Several files and folders, and the files that -o writes."""

import csv
import errno
import faulthandler
import gzip
import json
import multiprocessing
import os
import signal

import pytest

from gdpcli.search.pipeline import search

resource = pytest.importorskip("resource")


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_a_batch_goes_past_a_bad_file_and_exits_with_the_highest_code(gdpsolve):
    done = gdpsolve("broken.yaml", "infeasible.yaml", "plant.yaml", "--json")
    assert [result["status"] for result in done.results] == ["error", "infeasible", "optimal"]
    assert done.code == 3
    assert done.err.endswith("3 files: 1 error, 1 infeasible, 1 optimal\n")


def test_a_batch_gives_a_person_a_line_for_each_file(gdpsolve):
    rows = [line.split() for line in gdpsolve("plant.yaml", "broken.yaml").out.splitlines()]
    assert [(*row[:2], row[-1]) for row in rows] == [
        ("status", "objective", "file"),
        ("optimal", "11", "plant.yaml"),
        ("error", "-", "broken.yaml"),
    ]


def test_verbose_shows_each_file_of_a_batch_in_full(gdpsolve):
    done = gdpsolve("plant.yaml", "infeasible.yaml", "-v", "--jobs", "2")
    assert "Selected terms\n  unit  large\n" in done.out
    assert "cannot hold together" in done.out
    assert done.err.count("\nstage ") == 2


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_folder_of_every_ending_gives_every_result_in_its_order(gdpsolve, folder, jobs):
    done = gdpsolve(".", "--json", "--jobs", jobs, "--time-limit", "1.5", "-o", "out.json")
    written = json.loads((folder / "out.json").read_text())
    assert [result["status"] for result in written] == [
        "error",
        "infeasible",
        "optimal",
        "time_limit",
        "unbounded",
    ]
    assert sorted(done.results, key=lambda result: result["file"]) == written
    assert done.code == 5


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize(("death", "advice"), [("SIGKILL", "--memory-limit"), ("SIGSEGV", "report it")])
def test_a_worker_that_dies_costs_only_its_file(gdpsolve, monkeypatch, jobs, death, advice):
    def search_or_die(model, *arguments):
        if model.name == "slow":
            faulthandler.disable()
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            signal.raise_signal(signal.Signals[death])
        return search(model, *arguments)

    monkeypatch.setattr("gdpcli.search.pipeline.search", search_or_die)
    done = gdpsolve("broken.yaml", "slow.yaml", "plant.yaml", "infeasible.yaml", "--json", "--jobs", jobs)
    results = {result["file"]: result for result in done.results}
    assert {file: result["status"] for file, result in results.items()} == {
        "broken.yaml": "error",
        "slow.yaml": "error",
        "plant.yaml": "optimal",
        "infeasible.yaml": "infeasible",
    }
    assert death in results["slow.yaml"]["message"]
    assert advice in done.err
    assert (done.code, multiprocessing.active_children()) == (70, [])


def test_workers_also_start_where_there_is_no_fork(gdpsolve, folder, monkeypatch):
    monkeypatch.setattr("gdpcli.cli.batch.workers.START_METHOD", "spawn")
    gdpsolve("plant.yaml", "-o", "earlier.json")
    done = gdpsolve(
        "plant.yaml", "plant.yaml", "--json", "--start", "earlier.json", "--baseline", "earlier.json"
    )
    assert (done.code, [result["differences"] for result in done.results]) == (0, [[], []])


def test_results_saved_by_other_tools_and_the_schema_are_no_problems(gdpsolve, folder):
    models = folder / "models"
    models.mkdir()
    result = gdpsolve("plant.yaml", "--json").result
    (models / "sorted.json").write_text(json.dumps(result, sort_keys=True))
    (models / "lines.json").write_text(f"{json.dumps(result)}\n" * 2, encoding="utf-16")
    (models / "problem.schema.json").write_text(gdpsolve("--schema").out)
    problem = {"$schema": "./problem.schema.json", "variables": {"file": [0, 1], "status": [0, 1]}}
    (models / "model.json").write_text(json.dumps(problem))
    assert gdpsolve("models", "--json").result["name"] == "model"


def test_a_folder_means_its_problem_files_and_not_its_results(gdpsolve, folder):
    models, text = folder / "models", (folder / "plant.yaml").read_bytes()
    (models / "deeper.yaml").mkdir(parents=True)
    for name in ("b.YML", ".hidden.yaml", "notes.txt"):
        (models / name).write_bytes(text)
    (models / "a.yaml.gz").write_bytes(gzip.compress(text))
    for _ in range(2):
        done = gdpsolve("models", "--json", "-o", "models/results.json")
        assert [os.path.basename(result["file"]) for result in done.results] == ["a.yaml.gz", "b.YML"]
    assert json.loads((models / "results.json").read_text()) == done.results


def test_an_empty_folder_is_an_error(gdpsolve, folder):
    (folder / "empty").mkdir()
    done = gdpsolve("empty", "plant.yaml", "--json")
    assert (done.code, [result["status"] for result in done.results]) == (2, ["error", "optimal"])


def test_one_file_is_written_as_one_object(gdpsolve, folder):
    done = gdpsolve("plant.yaml", "--json", "-o", "out.json")
    assert json.loads((folder / "out.json").read_text()) == done.result


def test_csv_has_a_row_for_each_field_or_for_each_file(gdpsolve, folder):
    gdpsolve("plant.yaml", "-o", "one.csv")
    single = dict(read_csv(folder / "one.csv"))
    assert (single["status"], single["variables.n"], single["booleans.large"]) == ("optimal", "2", "true")

    gdpsolve("infeasible.yaml", "plant.yaml", "-o", "both.csv")
    header, *rows = read_csv(folder / "both.csv")
    assert [row[header.index("variables.n")] for row in rows] == ["", "2"]


def test_csv_keeps_text_from_being_a_formula_and_numbers_as_numbers(gdpsolve, folder):
    (folder / "sly.yaml").write_text("name: '=1+1'\nvariables: {x: [-2, 1]}\nminimize: x\n")
    gdpsolve("sly.yaml", "-o", "out.csv")
    cells = dict(read_csv(folder / "out.csv"))
    assert (cells["name"], cells["objective"]) == ("'=1+1", "-2.0")


@pytest.mark.parametrize(
    ("path", "complaint"),
    [
        ("absent/out.json", "folder does not exist"),
        ("out.txt", ".json or .csv"),
        ("folder.json", "not a regular file"),
        ("model.json", "one of the problem files"),
    ],
)
def test_a_bad_output_path_is_found_before_solving(gdpsolve, folder, path, complaint):
    (folder / "folder.json").mkdir()
    (folder / "model.json").write_text('{"variables": {"x": [0, 1]}}')
    done = gdpsolve("model.json", "-o", path)
    assert (done.code, done.out) == (2, "")
    assert complaint in done.err


def test_a_disk_that_fills_up_leaves_the_earlier_file_whole(gdpsolve, folder, monkeypatch):
    def fsync(descriptor):
        if os.fstat(descriptor).st_size > 10:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (folder / "out.json").write_text("earlier")
    before = sorted(folder.iterdir())
    monkeypatch.setattr(os, "fsync", fsync)
    done = gdpsolve("plant.yaml", "-o", "out.json")
    assert done.code == 2
    assert "cannot write out.json: No space left on device" in done.err
    assert done.out.startswith("optimal")
    assert ((folder / "out.json").read_text(), sorted(folder.iterdir())) == ("earlier", before)


def test_an_output_that_fails_does_not_cost_the_others(gdpsolve, folder, monkeypatch):
    def search_and_remove(*arguments):
        (folder / "gone").rmdir()
        return search(*arguments)

    (folder / "gone").mkdir()
    monkeypatch.setattr("gdpcli.search.pipeline.search", search_and_remove)
    done = gdpsolve("plant.yaml", "-o", "gone/out.json", "--junit", "out.xml")
    assert (done.code, (folder / "out.xml").exists()) == (2, True)
    assert "cannot write gone/out.json" in done.err


@pytest.mark.parametrize("flag", ["--junit", "--report"])
def test_a_forgotten_path_does_not_overwrite_a_problem(gdpsolve, folder, flag):
    before = (folder / "plant.yaml").read_text()
    assert gdpsolve(flag, "plant.yaml", "infeasible.yaml").code == 2
    assert (folder / "plant.yaml").read_text() == before


def test_output_goes_through_a_link_and_keeps_the_mode(gdpsolve, folder):
    (folder / "real.json").touch(mode=0o600)
    (folder / "link.json").symlink_to("real.json")
    gdpsolve("plant.yaml", "-o", "link.json")
    assert json.loads((folder / "real.json").read_text())["status"] == "optimal"
    assert (folder / "real.json").stat().st_mode & 0o777 == 0o600
