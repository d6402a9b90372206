"""A model whose proof takes a real tree over selections and boxes, and the command as a process."""

import json
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

ROOT = Path(__file__).parents[2]
FIXTURES = Path(__file__).parent / "fixtures"
MODEL = FIXTURES / "corners.yaml"
OPTIMUM = 0.5 - 0.01
"""See the file."""

ENDLESS = {
    "sets": {"I": "1..14"},
    "variables": {"x[i in I]": [0, 1], "y[i in I]": [0, 1], "d": [0, 2]},
    "maximize": "d",
    "constraints": {"apart[i in I, j in I if i < j]": "(x[i] - x[j])^2 + (y[i] - y[j])^2 >= d"},
}


def start(folder, document, *flags):
    (folder / "model.json").write_text(json.dumps(document))
    command = [sys.executable, "-m", "gdpcli", folder / "model.json", "--json", "-q", *flags]
    return subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def wait_for(condition):
    """The generous limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def assert_proven(result):
    assert result.status == "optimal"
    assert result.objective == pytest.approx(OPTIMUM, abs=1e-4)
    assert result.bound >= OPTIMUM - 1e-9
