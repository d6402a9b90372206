"""The second tutorial does what it says."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.cli.test_manual import same_line

DOCS = Path(__file__).parents[2] / "docs"
PAGE = DOCS / "study-tutorial.md"
TEXT = PAGE.read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def study(folder):
    shutil.copytree(DOCS / "study", folder, dirs_exist_ok=True)


def test_the_excerpt_is_in_the_model():
    (excerpt,) = re.findall(r"```yaml\n(.*?)```", TEXT, re.DOTALL)
    assert set(excerpt.splitlines()) <= set(Path("heat.yaml").read_text().splitlines())


@pytest.mark.parametrize(
    "example", re.findall(r"```console\n\$ gdpsolve (.*?)```", TEXT, re.DOTALL), ids=range(4)
)
def test_a_command_prints_what_it_shows(gdpsolve, example):
    arguments, *lines = example.splitlines()
    done = gdpsolve(*shlex.split(arguments))
    shown = iter(done.out.splitlines())
    for line in lines:
        end = len(line) - len(", ...") if line.endswith(", ...") else None
        assert line == "..." or any(same_line(each[:end], line[:end]) for each in shown), line
    assert done.code == 0
    assert all(Path(word).exists() for word in arguments.split() if word.endswith((".html", ".xlsx")))


def test_the_notebook_prints_what_it_shows():
    failed, tried = doctest.testfile(
        str(PAGE), module_relative=False, optionflags=doctest.NORMALIZE_WHITESPACE
    )
    assert (failed, tried > 0) == (0, True)
    assert "data=&lt;mapping of T, load&gt;" in Path("cold.html").read_text()
