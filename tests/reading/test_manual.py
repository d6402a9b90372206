"""The examples of the tutorial and the format reference do what those pages say.

A block whose first line is a comment with a file's name is saved under that name. In a console block, each
command's output must hold the lines shown, where ... stands for any text.
"""

import re
import shlex
from pathlib import Path

import pytest

from gdpcli.cli.command import run
from gdpcli.cli.signals import Interrupts
from gdpcli.model.conditions.drafts import DEEPEST, MOST_TERMS
from gdpcli.operators.table import FUNCTIONS
from gdpcli.reading import ceilings

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (DOCS / page).read_text(encoding="utf-8"), re.S | re.M)


def files(page):
    named = (re.match(r"# (\w+\.\w+)\n", block) for block in blocks(page, "(?:yaml|csv)"))
    return {match[1]: match.string for match in named if match}


def examples():
    for page in ("tutorial.md", "format.md", "tables.md"):
        for session in blocks(page, "console"):
            for command, shown in re.findall(r"^\$ gdpsolve (.*)\n((?:[^$].*\n)*)", session, re.M):
                yield pytest.param(page, command, shown, id=command)
        for name, text in files(page).items():
            if "\nexpect:" in text:
                yield pytest.param(page, f"{name} --check -q", "optimal", id=name)


@pytest.mark.parametrize(("page", "command", "shown"), list(examples()))
def test_an_example(page, command, shown, capsys):
    for name, text in files(page).items():
        Path(name).write_text(text, encoding="utf-8")
    code = run(shlex.split(command), Interrupts())
    printed = "".join(capsys.readouterr())
    pattern = ".*".join(re.escape(part.strip(" ")) for part in shown.rstrip().split("..."))
    assert re.search(pattern, printed), printed
    assert code == (2 if "error:" in shown else 0)


def test_the_reference_states_every_ceiling():
    limits = (DOCS / "format.md").read_text(encoding="utf-8").partition("## Limits")[2].partition("\n## ")[0]
    stated = {
        int(figure.replace(",", "")) for figure in re.findall(r"\| ([\d,]+)(?: MB| each)? \|\n", limits)
    }
    declared = {value for name, value in vars(ceilings).items() if name.isupper()} | {DEEPEST, MOST_TERMS}
    assert stated == declared - {ceilings.FILE_BYTES, ceilings.ERRORS} | {ceilings.FILE_BYTES >> 20}


def test_the_reference_lists_every_function():
    (row,) = re.findall(r"^\| (`exp`.*?) \|", (DOCS / "format.md").read_text(encoding="utf-8"), re.M)
    assert {name.strip("`") for name in row.split()} == FUNCTIONS.keys()
