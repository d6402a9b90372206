"""Uses what an earlier release stored, for the tests of each release's files."""

import json
import shutil

import gdpcli
from gdpcli.cli.command import run
from gdpcli.cli.signals import Interrupts


def verifier(stored, model, capsys):
    def call(name, *flags):
        result = stored / f"{name}.result.json"
        code = run([str(model(name)), "--verify", str(result), "--json", *flags], Interrupts())
        return code, json.loads(capsys.readouterr().out)

    return call


def resumer(stored, model, folder):
    """A solve rewrites its checkpoint, so it gets a copy in `folder`."""

    def call(name, **options):
        if not (path := folder / name).exists():
            shutil.copy(stored / f"{name}.checkpoint", path)
        return gdpcli.solve(model(name), checkpoint=path, **options)

    return call
