"""A problem file means the same however an editor has saved it."""

import gzip
import json
import unicodedata
from pathlib import Path

import pytest
import yaml

from gdpcli.reading import read_problem
from tests.reading.support import bounds, meaning, read, refusal

YAML = """\
sets:
  S: [north, süd]
parameters:
  cap[s in S]: {north: 4, süd: 2.5}
variables:
  x[s in S]: -1 .. cap[s]
minimize: x[north]^2 - 3*x['süd']
constraints:
  - x[north] + x[süd] <= 5
  - x[north] >= 1
"""
JSON = json.dumps(yaml.safe_load(YAML), indent="\t", ensure_ascii=False)

SAVED = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "two marks": lambda text: f"\ufeff{text}".encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian with a mark": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "ctrl-z": lambda text: f"{text}\x1a".encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "one accent decomposed": lambda text: text.replace("ü", unicodedata.normalize("NFD", "ü"), 1).encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "curly quotes": lambda text: text.replace("'süd'", "‘süd’").encode(),
    "printed": lambda text: (
        text.replace("<=", "≤").replace(">=", "≥").replace("^2 - 3*", "² − 3×").replace("-1", "−1").encode()
    ),
}


@pytest.mark.parametrize("text", [YAML, JSON], ids=["yaml", "json"])
@pytest.mark.parametrize("form", SAVED)
def test_the_same_model(text, form):
    assert meaning(read(SAVED[form](text))) == meaning(read(YAML))


def test_a_code_page_is_never_guessed_silently():
    problem = read(YAML.encode("cp1252"))
    (warning,) = problem.cautions
    assert warning in problem.warnings
    assert str(warning).startswith("p.yaml:2:15: warning: the file is not UTF-8")


def test_a_wrong_code_page_is_named_beside_the_errors_that_it_causes():
    assert "not UTF-8" in str(refusal("variables: {温度: [0, 1]}".encode("shift_jis")))


def test_a_stray_byte_leaves_the_rest_as_utf_8():
    assert meaning(read(YAML.encode() + b"# 20 \xb0C")) == meaning(read(YAML))


def test_the_name_is_the_stem_whatever_the_extensions():
    Path("Plant.YAML.GZ").write_bytes(gzip.compress(YAML.encode()))
    assert read_problem(Path("Plant.YAML.GZ")).model.name == "Plant"


def test_json_that_is_no_yaml():
    text = json.dumps({"description": "🙂", "variables": {"x": [0, float("inf")]}})
    assert read(text).model.description == "🙂"
    assert "duplicate key 'x'" in str(refusal(text.replace('"x"', '"x": null, "x"')))


def test_sorted_keys_may_put_a_negated_term_first():
    text = "variables: {x: [0, 9]}\ndisjunctions: {unit: {terms: {open: [x >= 1], not open: [x == 0]}}}"
    assert meaning(read(json.dumps(yaml.safe_load(text), sort_keys=True))) == meaning(read(text))


def test_anchors_and_merge_keys():
    model = read("""
        ---
        variables:
          a: &count {bounds: &range [0, 4], type: integer}
          b: *range
          c: {<<: *count, bounds: [1, 2]}
          d: {<<: [{bounds: [5, 6]}, *count]}
        ---
        """).model
    assert bounds(model) == {"a": (0, 4), "b": (0, 4), "c": (1, 2), "d": (5, 6)}
    assert [variable.kind for variable in model.variables] == ["integer", "continuous", "integer", "integer"]


def test_words_that_yaml_1_1_would_retype():
    model = read("""
        sets: {S: [NO, yes, true, 010, 1:30]}
        variables:
          y[s in S]:
        disjunctions: {pump: {terms: {on: , off: }}}
        """).model
    assert list(bounds(model)) == ["y[NO]", "y[yes]", "y[true]", "y[10]", "y[1:30]", "on", "off"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gzip.compress(YAML.encode())[:-9], "damaged or cut short"),
        (YAML.encode("utf-16")[:-1], "begins as UTF-16"),
        (b"PK\x03\x04....", "a zip archive or a spreadsheet"),
        (b"\x7fELF\x02\x01", "control character"),
    ],
)
def test_what_is_no_text(data, cause):
    assert cause in str(refusal(data))
