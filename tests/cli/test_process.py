"""What only a process of its own can show: signals, pipes, terminals and imports."""

import contextlib
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from subprocess import PIPE

import pytest

pty = pytest.importorskip("pty")

STAGE_WITH_A_POINT = re.compile(r"\w+ +[\d.]+ s +[\d,]+ +[\d,]+ +-?\d")
FILE_WITH_A_POINT = re.compile(r"\w+ +-?\d.* slow.yaml")
PATIENT = ["--json", "-o", "out.json", "--time-limit", "20"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_the_best_point(command, folder, number):
    with subprocess.Popen([*command, "slow.yaml", *PATIENT], stdout=PIPE, stderr=PIPE, text=True) as process:
        assert any(map(STAGE_WITH_A_POINT.match, process.stderr))
        process.send_signal(number)
        printed = json.loads(process.stdout.read())
    assert (process.returncode, printed["status"]) == (130, "interrupted")
    assert printed == json.loads((folder / "out.json").read_text())
    assert printed["objective"] == printed["variables"]["d"] <= printed["bound"]


@pytest.mark.parametrize(
    ("jobs", "send", "number"), [(1, os.kill, signal.SIGTERM), (2, os.killpg, signal.SIGINT)]
)
def test_a_signal_keeps_what_a_batch_has_done(command, folder, jobs, send, number):
    files = ["plant.yaml", *["slow.yaml"] * jobs, "infeasible.yaml"]
    arguments = [*command, *files, *PATIENT, "--jobs", str(jobs)]
    with subprocess.Popen(arguments, stdout=PIPE, stderr=PIPE, text=True, start_new_session=True) as process:
        process.stdout.readline()
        assert any(map(FILE_WITH_A_POINT.match, process.stderr))
        send(process.pid, number)
        printed, summary = list(map(json.loads, process.stdout)), process.stderr.readlines()[-1]
    done, *stopped = json.loads((folder / "out.json").read_text())
    assert (process.returncode, done["status"]) == (130, "optimal")
    assert [result["status"] for result in stopped] == ["interrupted"] * jobs
    assert all(result in stopped for result in printed)
    assert any(result["variables"] for result in stopped)
    assert summary.startswith(f"{jobs + 1} of {jobs + 2} files")


def test_workers_end_with_a_command_that_is_killed(command):
    arguments = [*command, "slow.yaml", "plant.yaml", "--jobs", "2", "--time-limit", "60"]
    with subprocess.Popen(arguments, stdout=PIPE, stderr=PIPE, text=True) as process:
        assert any(map(FILE_WITH_A_POINT.match, process.stderr))
        process.kill()
        _, rest = process.communicate(timeout=30)  # the pipes stay open while any worker lives
    assert "Traceback" not in rest


def test_the_time_limit_ends_a_wait_for_standard_input(command):
    arguments = [*command, "-", "--json", "--time-limit", "1"]
    with subprocess.Popen(arguments, stdin=PIPE, stdout=PIPE) as process:
        assert (process.wait(60), json.loads(process.stdout.read())["status"]) == (5, "time_limit")


def test_a_batch_may_read_standard_input(command, folder):
    text = (folder / "infeasible.yaml").read_text()
    done = subprocess.run([*command, "plant.yaml", "-", "--json"], input=text, capture_output=True, text=True)
    assert [json.loads(line)["status"] for line in done.stdout.splitlines()] == ["optimal", "infeasible"]


def test_a_signal_ends_a_wait_for_standard_input(command):
    with subprocess.Popen(
        [*command, "plant.yaml", "-", "-q"], stdin=PIPE, stdout=PIPE, stderr=PIPE
    ) as process:
        process.stdout.readline()
        process.stdin.write(b"#" * 2**20)  # more than a pipe holds, so this returns once it is being read
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, b"")


@pytest.mark.parametrize("files", [["plant.yaml"], ["plant.yaml", "slow.yaml"]])
def test_a_closed_pipe_gets_a_message_and_the_result_is_still_written(command, folder, files):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*command, *files, "-q", "-o", "out.json"], stdout=writer, stderr=PIPE, text=True)
    os.close(writer)
    assert (done.returncode, done.stderr) == (
        2,
        "error: cannot write to standard output: the pipe is closed\n",
    )
    written = json.loads((folder / "out.json").read_text())
    assert (written if len(files) == 1 else written[0])["status"] == "optimal"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_under_standard_output_gets_a_message(command):
    with open("/dev/full", "w") as full:
        done = subprocess.run([*command, "plant.yaml", "-q"], stdout=full, stderr=PIPE, text=True)
    assert (done.returncode, done.stderr) == (
        2,
        "error: cannot write to standard output: No space left on device\n",
    )


def test_what_a_native_library_prints_stays_off_standard_output():
    script = (
        "import os, gdpcli.cli, gdpcli.cli.tasks.solving\n"
        "gdpcli.cli.tasks.solving.load_solver = lambda: os.write(1, b'banner')\n"
        "gdpcli.cli.main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "plant.yaml", "--json"], capture_output=True, text=True
    )
    assert json.loads(done.stdout)["status"] == "optimal"
    assert "banner" in done.stderr


def in_a_terminal(arguments, **variables):
    environment = {key: value for key, value in os.environ.items() if key not in ("CI", "NO_COLOR")}
    screen, line = pty.openpty()
    process = subprocess.Popen(
        arguments, stdout=line, stderr=line, env=environment | {"TERM": "xterm"} | variables
    )
    os.close(line)
    shown = b""
    with (
        process,
        open(screen, "rb", buffering=0) as reader,
        contextlib.suppress(OSError),
    ):  # Linux's end of file
        while chunk := reader.read(4096):
            shown += chunk
    return shown.decode()


def test_a_terminal_gets_a_live_table_in_colour_unless_told_otherwise(command):
    colour, hide_cursor, show_cursor = re.compile(r"\x1b\[[\d;]*3\dm"), "\x1b[?25l", "\x1b[?25h"
    shown = in_a_terminal([*command, "plant.yaml"])
    assert colour.search(shown)
    assert shown.index(hide_cursor) < shown.index(show_cursor) < shown.index("optimal")
    assert not colour.search(in_a_terminal([*command, "plant.yaml"], NO_COLOR="1"))
    assert "\x1b" not in in_a_terminal([*command, "plant.yaml"], CI="true")


def test_a_terminal_gets_a_live_row_for_a_running_file_with_its_name_as_text(command, folder):
    (folder / "slow.yaml").rename("[red]slow.yaml")
    shown = in_a_terminal([*command, "plant.yaml", "[red]slow.yaml", "--time-limit", "1"])
    assert re.search(r"\x1b\[36m\w+ .* \[red\]slow.yaml", shown)
    assert "1 of 2 files: 1 optimal" in shown
    assert shown.rindex("\x1b[?25l") < shown.rindex("\x1b[?25h")


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(("words", "offered"), [("--sw", ["--sweep"]), ("--strategy t", ["two-level"])])
def test_bash_completes_flags_and_their_words(command, folder, words, offered):
    program = folder / "gdpsolve"
    program.write_text(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n')
    program.chmod(0o755)
    script = f"""
        eval "$(./gdpsolve --completion bash)"
        COMP_WORDS=(gdpsolve {words}) COMP_CWORD={len(words.split())}
        _gdpsolve_completion ./gdpsolve && echo "${{COMPREPLY[@]}}"
    """
    assert subprocess.run(["bash", "-c", script], capture_output=True, text=True).stdout.split() == offered


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "rich", "yaml", "jsonschema", "casadi", "highspy", "gdpcli.model"}),
        (["plant.yaml"], {"rich", "jsonschema", "multiprocessing", "xml", "gdpcli.explaining.sensitivity"}),
    ],
)
def test_nothing_is_imported_before_it_is_needed(command, arguments, unwanted):
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = subprocess.run([*command, *arguments], capture_output=True, text=True, env=environment, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "click" in imported
    assert not imported & unwanted
