"""What jsonschema finds wrong with a document, put in a modeller's words.

Each part of the schema has a `title` that says what belongs there, and `examples` that show it.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from gdpcli.hints import did_you_mean, listing
from gdpcli.reading.findings import Fault, counted
from gdpcli.reading.nodes import Node

_SYNONYMS = {
    **dict.fromkeys(("objective", "min", "obj"), "write 'minimize: formula' or 'maximize: formula'"),
    **dict.fromkeys(("subject_to", "subject to", "s.t.", "st", "equations"), "write 'constraints'"),
    **dict.fromkeys(("init", "initial", "initialize", "guess"), "write 'start'"),
    **dict.fromkeys(("domain", "kind", "integer", "binary"), "write 'type: integer' or 'type: binary'"),
    "max": "write 'maximize: formula'",
    "vars": "write 'variables'",
    "params": "write 'parameters'",
    "disjuncts": "write 'terms'",
    **dict.fromkeys(("def", "macros"), "write 'functions'"),
    **dict.fromkeys(("data", "tables"), "write 'parameters'"),
}
_BOUNDS = (
    "lower",
    "upper",
    "lb",
    "ub",
    "min",
    "max",
    "minimum",
    "maximum",
    "low",
    "high",
    "lo",
    "up",
    "range",
)


def faults(document: Node, schema: dict[str, Any]) -> Iterator[Fault]:
    for error in Draft202012Validator(schema).iter_errors(document.plain()):
        node = document
        for step in error.absolute_path:
            node = node.children[step] if isinstance(step, int) else node.entries[step]
        assert isinstance(error.schema, dict)
        if error.validator == "additionalProperties":
            yield from _unknown_keys(node, error.schema)
        elif error.validator in ("required", "anyOf"):
            yield from _missing_key(node, error, error.schema)
        elif error.validator == "not":
            if node.entries:
                label = node.entries["maximize"].label
                yield Fault("a problem has 'minimize' or 'maximize', not both", node=label)
        else:
            yield _wrong_value(node, error.schema)


def _unknown_keys(node: Node, schema: dict[str, Any]) -> Iterator[Fault]:
    known = list(schema["properties"])
    for key, entry in node.entries.items():
        if key in known:
            continue
        is_bound = "bounds" in known and key.lower() in _BOUNDS
        hint = (
            "write 'bounds: [lower, upper]'" if is_bound else _synonym(key, known) or did_you_mean(key, known)
        )
        if entry.value is None and ":" in key:
            hint = "put a space after the colon"
        elif entry.value is None and entry.label.style == ",":
            hint = "inside {...} a comma ends the entry; quote a formula, and write decimals with a point"
        elif key.startswith(("//", "/*")):
            hint = "JSON has no comments, and in YAML they start with #"
        elif not hint and "terms" in known:
            hint = "a disjunction's terms go under 'terms'"
        elif not hint and "cost" in known:
            hint = "a term's named constraints go under its 'constraints'"
        hint = hint or f"the keys here are {listing(known, most=20)}"
        yield Fault(f"unknown key '{key}'", hint, node=entry.label)


def _synonym(key: str, known: list[str]) -> str:
    """Only where the key that it leads to belongs."""
    hint = _SYNONYMS.get(key.lower(), "")
    return hint if any(f"'{each}" in hint for each in known) else ""


def _missing_key(node: Node, error: ValidationError, schema: dict[str, Any]) -> Iterator[Fault]:
    wanted = schema["required"][0] if error.validator == "required" else "variables"
    misspelled = any(did_you_mean(key, [wanted]) for key in node.entries.keys() - schema["properties"])
    if not misspelled:
        yield Fault(f"'{wanted}' is missing", _example(schema), node=node.label)


def _wrong_value(node: Node, schema: dict[str, Any]) -> Fault:
    expected, hint = schema.get("title"), _example(schema)
    if "enum" in schema:
        words = [str(word) for word in schema["enum"] if word is not None]
        expected, hint = expected or listing(words, "or", most=20), did_you_mean(node.text, words)
    if node.key is None and node.entries and "string" in schema.get("type", ()):
        hint = "YAML reads ': ' as a mapping; for named items drop the dashes, or else put the text in quotes"
    elif isinstance(node.value, str) and node.text.startswith("-") and "array" in schema.get("type", ()):
        hint = "a list item starts with a dash and a space"
    elif re.match(r"[^:]+:\S", node.text) and "object" in schema.get("type", ()):
        hint = "put a space after the colon"
    elif node.entries and all(key.lower() in _BOUNDS for key in node.entries) and "minItems" in schema:
        hint = "write 'bounds: [lower, upper]'"
    at = node.label if node.value is None or (node.entries and node.key) else node
    return Fault(f"expected {expected}, but found {_found(node)}", hint, node=at)


def _found(node: Node) -> str:
    if isinstance(node.value, dict):
        return "a mapping" if node.value else "an empty mapping"
    if isinstance(node.value, list):
        return f"a list of {counted(len(node.value), 'item')}"
    text = node.text if len(node.text) <= 40 else f"{node.text[:40]}..."
    return "nothing" if node.value is None else f"the text '{text}'" if isinstance(node.value, str) else text


def _example(schema: dict[str, Any]) -> str:
    examples = schema.get("examples")
    return "for example: " + json.dumps(examples[0]).replace('"', "") if examples else ""
