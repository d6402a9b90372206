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
_Test = Callable[[Node], bool]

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
    return _problem_test()(document)


@cache
def _problem_test() -> _Test:
    schema = load_schema("problem")
    return _Compiler(schema["$defs"]).compile(schema)


class _Compiler:
    """Turns a schema into a function. A keyword that it does not know is an error, never skipped."""

    def __init__(self, definitions: dict[str, Schema]) -> None:
        self.definitions: dict[str, _Test] = {}
        for name, schema in sorted(definitions.items()):
            self.definitions[f"#/$defs/{name}"] = self.compile(schema)

    def compile(self, schema: Schema | bool) -> _Test:
        if isinstance(schema, bool):
            return lambda _: schema
        keywords = [keyword for keyword in schema if keyword not in _ANNOTATIONS]
        if "properties" in keywords and "additionalProperties" in keywords:
            keywords.remove("properties")
        tests = [self.keyword(keyword, schema) for keyword in keywords]

        def every(node: Node) -> bool:
            for test in tests:  # noqa: SIM110 - all() of a generator is twice as slow, and this is hot
                if not test(node):
                    return False
            return True

        return tests[0] if len(tests) == 1 else every

    def keyword(self, keyword: str, schema: Schema) -> _Test:
        rule = schema[keyword]
        match keyword:
            case "$ref":
                return self.definitions.get(rule) or (lambda node: self.definitions[rule](node))
            case "properties" | "additionalProperties":
                named = {key: self.compile(inner) for key, inner in schema.get("properties", {}).items()}
                other = self.compile(schema.get("additionalProperties", True))
                return lambda node: (
                    type(node.value) is not dict
                    or all(named.get(key, other)(entry) for key, entry in node.entries.items())
                )
            case "items":
                test = self.compile(rule)
                return lambda node: type(node.value) is not list or all(map(test, node.value))
            case "anyOf":
                tests = [self.compile(inner) for inner in rule]
                return lambda node: any(test(node) for test in tests)
            case "not":
                test = self.compile(rule)
                return lambda node: not test(node)
            case "type":
                return _type_test([rule] if isinstance(rule, str) else rule)
        return _value_test(keyword, rule)


def _type_test(names: list[str]) -> _Test:
    types = {kind for name in names for kind in _TYPES[name]}
    whole = "integer" in names
    return lambda node: (
        type(node.value) in types or (whole and type(node.value) is float and node.value % 1 == 0)
    )


def _value_test(keyword: str, rule: Any) -> _Test:
    """A keyword that speaks of one type of value, and passes all others."""
    if keyword == "enum":
        return lambda node: type(node.value) is not bool and node.value in rule
    checks: dict[str, tuple[str, Callable[[Any], bool]]] = {
        "required": ("object", lambda value: all(key in value for key in rule)),
        "minProperties": ("object", lambda value: len(value) >= rule),
        "minItems": ("array", lambda value: len(value) >= rule),
        "maxItems": ("array", lambda value: len(value) <= rule),
        "minimum": ("number", lambda value: not value < rule),
        "maximum": ("number", lambda value: not value > rule),
        "pattern": ("string", lambda value: bool(re.search(rule, value))),
    }
    name, check = checks[keyword]
    types = _TYPES[name]
    return lambda node: type(node.value) not in types or check(node.value)
