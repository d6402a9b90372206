# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Whether a document has the shape that ``schemas/problem.schema.json`` asks for.

Importing and running jsonschema takes longer than solving a small problem. So the schema's few keywords
are first applied here, straight to the nodes, and jsonschema is called on only when that test fails.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from gdpcli.reading.findings import Findings
from gdpcli.reading.nodes import Node
from gdpcli.schema import load_schema

Schema = dict[str, Any]
_Test = Callable[[Any], bool]

_ANNOTATIONS = frozenset(("$schema", "$id", "$defs", "title", "description", "default", "examples"))
_TYPES: dict[str, tuple[type, ...]] = {
    "object": (dict,),
    "array": (list,),
    "string": (str,),
    "number": (int, float),
    "integer": (int,),
    "boolean": (bool,),
    "null": (type(None),),
}


def check_structure(document: Node, findings: Findings) -> None:
    """Stops the reading if the shape is wrong, since all that follows relies on it."""
    if not conforms(document):
        from gdpcli.reading.document.structure_errors import faults

        for fault in faults(document, load_schema("problem")):
            findings.error(fault)
        findings.stop_on_errors()


def conforms(document: Node) -> bool:
    return _problem_rule().admits(document)


@cache
def _problem_rule() -> _Rule:
    schema = load_schema("problem")
    definitions = {f"#/$defs/{name}": _Rule() for name in schema["$defs"]}
    for name, inner in schema["$defs"].items():
        definitions[f"#/$defs/{name}"].read(inner, definitions)
    return _Rule().read(schema, definitions)


class _Rule:
    """A schema, ready to be applied. A keyword that it does not know is an error, never skipped."""

    def __init__(self) -> None:
        self.types: set[type] | None = None
        self.is_whole = False
        self.tests: list[tuple[tuple[type, ...], _Test]] = []
        self.named: dict[str, _Rule] = {}
        self.other: _Rule | None = None
        self.items: _Rule | None = None
        self.referred: _Rule | None = None
        self.refused: _Rule | None = None
        self.alternatives: list[_Rule] = []

    def read(self, schema: Schema | bool, definitions: dict[str, _Rule]) -> _Rule:
        def rule_of(inner: Schema | bool) -> _Rule:
            return _Rule().read(inner, definitions)

        if isinstance(schema, bool):
            schema = {} if schema else {"type": []}
        for keyword, value in schema.items():
            if keyword == "$ref":
                self.referred = definitions[value]
            elif keyword == "properties":
                self.named = {key: rule_of(inner) for key, inner in value.items()}
            elif keyword == "additionalProperties":
                self.other = rule_of(value)
            elif keyword == "items":
                self.items = rule_of(value)
            elif keyword == "anyOf":
                self.alternatives = [rule_of(inner) for inner in value]
            elif keyword == "not":
                self.refused = rule_of(value)
            elif keyword == "type":
                names = [value] if isinstance(value, str) else value
                self.types, self.is_whole = (
                    {kind for name in names for kind in _TYPES[name]},
                    "integer" in names,
                )
            elif keyword not in _ANNOTATIONS:
                self.tests.append(_value_test(keyword, value))
        return self

    def admits(self, node: Node) -> bool:
        value, kind = node.value, type(node.value)
        if not (self.types is None or kind in self.types or (self.is_whole and _is_whole(value))):
            return False
        for types, test in self.tests:
            if kind in types and not test(value):
                return False
        if self.alternatives and True not in [rule.admits(node) for rule in self.alternatives]:
            return False
        if self.refused is not None and self.refused.admits(node):
            return False
        return self.admits_parts(value) and (self.referred is None or self.referred.admits(node))

    def admits_parts(self, value: object) -> bool:
        if isinstance(value, dict) and (self.named or self.other is not None):
            for key, entry in value.items():
                rule = self.named.get(key, self.other)
                if rule is not None and not rule.admits(entry):
                    return False
        elif isinstance(value, list) and self.items is not None:
            for item in value:
                if not self.items.admits(item):
                    return False
        return True


def _is_whole(value: object) -> bool:
    return isinstance(value, float) and value.is_integer()


def _value_test(keyword: str, rule: Any) -> tuple[tuple[type, ...], _Test]:
    """With the types of value that the keyword speaks of. It passes all others."""
    if keyword == "enum":
        every = tuple([kind for kinds in _TYPES.values() for kind in kinds])
        return every, lambda value: type(value) is not bool and value in rule
    checks: dict[str, tuple[str, _Test]] = {
        "required": ("object", lambda value: all(key in value for key in rule)),
        "minProperties": ("object", lambda value: len(value) >= rule),
        "minItems": ("array", lambda value: len(value) >= rule),
        "maxItems": ("array", lambda value: len(value) <= rule),
        "minimum": ("number", lambda value: not value < rule),
        "maximum": ("number", lambda value: not value > rule),
        "pattern": ("string", lambda value: bool(re.search(rule, value))),
    }
    name, check = checks[keyword]
    return _TYPES[name], check
