"""Real scheduler and worker processes, on loopback alone."""

import json
import logging
import os
import re
import socket
import subprocess
import sys
from contextlib import closing

import pytest
import trustme
from distributed import Client

import gdpcli
from tests.search.long_solves import MODEL, OPTIMUM, ROOT, assert_proven, wait_for

QUIET = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Dask:
    def __init__(self, folder, *flags):
        self.folder = folder
        self.processes = []
        note = folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", note, *flags)
        self.address = json.loads(wait_for(lambda: note.exists() and note.read_text()))["address"]

    def start(self, *arguments):
        environment = {**os.environ, "PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        command = [sys.executable, "-m", "dask", *arguments, *QUIET]
        self.processes.append(subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def add_workers(self, count, *flags):
        workers = [
            self.start("worker", self.address, "--nthreads", "1", "--no-nanny", *flags) for _ in range(count)
        ]
        with Client(self.address) as client:
            client.wait_for_workers(count, timeout=120)
        return workers

    def close(self):
        for process in self.processes:
            process.kill()
            process.wait()


@pytest.fixture
def dask(tmp_path):
    with closing(Dask(tmp_path)) as cluster:
        yield cluster


def test_a_worker_killed_midway_changes_nothing(eager, midway, dask):
    reports = midway(dask.add_workers(2)[0].kill)
    assert_proven(gdpcli.solve(MODEL, cluster=dask.address))
    assert len(reports) > 4


def test_a_scheduler_lost_midway_leaves_the_point_and_a_valid_bound(eager, midway, dask):
    dask.add_workers(1)
    midway(dask.scheduler.kill)
    result = gdpcli.solve(MODEL, cluster=dask.address)
    assert (result.status, "scheduler" in result.message) == ("unproven", True)
    assert result.objective <= OPTIMUM + 1e-6 < result.bound


def test_a_worker_of_another_release_is_refused(dask):
    dask.add_workers(1, "--preload", "import gdpcli; gdpcli.__version__ = '0.0.1'")
    with pytest.raises(gdpcli.ProblemError, match=r"has gdpsolve 0\.0\.1"):
        gdpcli.solve(MODEL, cluster=dask.address)


def test_a_scheduler_that_does_not_answer_is_an_error():
    level = logging.getLogger("distributed").level
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(gdpcli.ProblemError, match="no Dask scheduler answers"):
            gdpcli.solve(MODEL, cluster=f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert logging.getLogger("distributed").level == level


def test_the_manuals_settings_secure_a_cluster(tmp_path, monkeypatch):
    authority, manual = trustme.CA(), (ROOT / "docs/long-solves.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    authority.cert_pem.write_to_path("ca.pem")
    settings = dict(re.findall(r"^export (DASK_\w+)=(\S+)", manual, re.M))
    for role in ("client", "scheduler", "worker"):
        issued = authority.issue_cert("127.0.0.1")
        issued.cert_chain_pems[0].write_to_path(f"{role}.pem")
        issued.private_key_pem.write_to_path(f"{role}.key")
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    with closing(Dask(tmp_path, "--protocol", "tls")) as cluster:
        cluster.start("worker", cluster.address, "--nthreads", "1", "--no-nanny")
        script = "import sys, gdpcli.search.pipeline as p, gdpcli.cli; p.ALONE = 0; gdpcli.cli.main()"
        command = [
            sys.executable,
            "-c",
            script,
            str(MODEL),
            "--cluster",
            cluster.address,
            "--time-limit",
            "100",
        ]
        assert cluster.address.startswith("tls://127.0.0.1")
        assert subprocess.run(command, capture_output=True, check=False).returncode == 0
        monkeypatch.delenv("DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT")
        monkeypatch.delenv("DASK_DISTRIBUTED__COMM__TLS__CLIENT__KEY")
        assert subprocess.run(command, capture_output=True, check=False).returncode == 2
