"""`gdpcheck` on a proof that takes too long."""

import io
import json
import signal
from pathlib import Path

import pytest

from gdpcheck import command, progress
from gdpcheck.proof import Checker

STORED = Path(__file__).parent / "stored"
FILES = [str(STORED / "tour.yaml"), str(STORED / "tour.proof")]


class Screen(io.StringIO):
    def isatty(self):
        return True


def never_ends(*_):
    while True:
        pass


def assert_stopped(capsys, *flags):
    code, verdict = command.run([*FILES, "--json", *flags]), json.loads(capsys.readouterr().out)
    assert (code, verdict["status"], verdict["objective"], verdict["bound"]) == (6, "stopped", None, None)
    assert "--time-limit" in verdict["message"]


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="there is no timer")
def test_the_limit_ends_a_step_that_never_ends(capsys, monkeypatch):
    monkeypatch.setattr(Checker, "apply", never_ends)
    assert_stopped(capsys, "--time-limit", "0.3")


def test_there_is_a_limit_by_default_which_the_flag_replaces(capsys, monkeypatch):
    monkeypatch.setattr(command, "LEAST_SECONDS", 0.0)
    monkeypatch.setattr(command, "SECONDS_PER_KILOBYTE", 0.0)
    assert_stopped(capsys)
    assert command.run([*FILES, "--time-limit", "1000"]) == 0


def test_a_limit_that_is_no_number_is_an_error(capsys):
    assert command.run([*FILES, "--time-limit", "soon"]) == 2
    assert "must be a number" in capsys.readouterr().err


def test_a_log_gets_plain_lines_and_the_json_none(capsys, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.0)
    command.run([*FILES, "--json"])
    out, err = capsys.readouterr()
    assert json.loads(out)["status"] == "proved"
    assert err.startswith("checking: ")
    assert err.replace("\n", "").isprintable()


def test_a_terminal_is_left_as_it_was(monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.0)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("CI", raising=False)
    line = progress.ProgressLine(screen := Screen())
    line.show(1200, 0.25)
    line.close()
    assert screen.getvalue().endswith("step 1,200, about 25% done\x1b[K\r\x1b[K")
