"""The schema is the authority on a file's shape, and the quick test agrees with it."""

import math
import random

import pytest
from jsonschema import Draft202012Validator

from gdpcli.options import DECLARATIONS, Choice
from gdpcli.reading.document.mappings import from_python
from gdpcli.reading.document.structure import conforms
from gdpcli.schema import load_schema
from tests.reading import mutations

SCHEMA = load_schema("problem")
VALIDATOR = Draft202012Validator(SCHEMA)


def parts(schema, path=()):
    """Each part of the schema, with the steps to it in a document. No definition is entered twice."""
    if "$ref" in schema:
        if schema["$ref"] not in path:
            yield from parts(SCHEMA["$defs"][schema["$ref"].rpartition("/")[2]], (*path, schema["$ref"]))
        return
    yield schema, [step for step in path if not str(step).startswith("#")]
    inner = {
        **schema.get("properties", {}),
        "any": schema.get("additionalProperties"),
        0: schema.get("items"),
    }
    for step, part in inner.items():
        if part:
            yield from parts(part, (*path, step))


def agree(data):
    document = from_python(data, "test")
    verdict = VALIDATOR.is_valid(document.plain())
    assert conforms(document) == verdict, data
    return verdict


def test_the_schema_is_valid():
    Draft202012Validator.check_schema(SCHEMA)


def test_the_quick_test_agrees_on_every_kind_of_value_in_every_place():
    verdicts = set()
    for _, path in list(parts(SCHEMA))[1:]:
        for value in mutations.VALUES:
            for step in reversed(path):
                value = [value, value] if step == 0 else {step: value}
            verdicts.add(agree({"variables": {}} | value))
    assert verdicts == {True, False}


def test_the_quick_test_agrees_on_damaged_problems():
    assert {agree(mutations.damaged_document(random.Random(seed))) for seed in range(300)} == {True, False}


@pytest.mark.parametrize(
    "data", [[], None, {}, {"booleans": []}, {"variables": {}, "minimize": 0, "maximize": 0}]
)
def test_the_quick_test_agrees_on_whole_documents(data):
    assert agree(data) == (data == {"booleans": []})


def test_editors_get_a_description_of_every_key_and_errors_a_title_for_every_type():
    for schema, path in parts(SCHEMA):
        assert all("description" in part for part in schema.get("properties", {}).values()), path
        assert "title" in schema or "type" not in schema, path


def test_the_options_are_those_declared():
    options = SCHEMA["properties"]["options"]["properties"]
    assert list(options) == list(DECLARATIONS)
    for name, declaration in DECLARATIONS.items():
        written, values = options[name], declaration.values
        assert (written["description"], written.get("default")) == (declaration.help, declaration.default)
        if isinstance(values, Choice):
            assert tuple(written["enum"]) == values.words
        else:
            assert (written["minimum"], written.get("maximum", math.inf)) == (values.least, values.most)
            assert (written["title"], "integer" in written["type"]) == (str(values), values.whole)
