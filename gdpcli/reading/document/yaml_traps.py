"""A YAML parser's complaint, put in a modeller's words by looking at the line that it stopped on."""

import re

import yaml

from gdpcli.reading.document.faults import too_deep
from gdpcli.reading.files import spot
from gdpcli.reading.findings import Fault
from gdpcli.reading.nodes import Node, Source

_CONTROL = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]")
_FOREIGN_COMMENT = re.compile(r"(?:^|\s)(//|/\*)")
_VALUE = r"(?:^\s*(?:- +)*|: +)"

# The first pattern to match the line explains it. Its group is what the caret points at.
_TRAPS = (
    (r"^ *(\t)", "a tab in the indentation", "YAML indents with spaces only; replace each tab by spaces"),
    (r"^\s*-(\t)", "a tab after '-'", "replace the tab by a space"),
    (r"^(<{7}|={7}|>{7})", "a marker of an unfinished merge", "resolve the conflict and remove the markers"),
    (r"^\s*(```)", "a Markdown fence", "remove the lines with ```"),
    (r"^\s*([–—−•]) ", "a list item must start with a plain hyphen", "write '- '"),
    (
        _VALUE + r"(\*)(?![\w-]+\s*$)",
        "a value cannot start with '*', which YAML reads as an alias",
        "to continue a formula on a new line, end the line before with the operator and indent this one",
    ),
    (
        _VALUE + r"([@`%]|&(?!\w)|!(?!!)|[>|](?![-+\d]*\s*(?:#|$)))",
        "a bare value cannot start with this character in YAML",
        "put the whole value in quotes",
    ),
)
_NESTED_INDEX = (
    "inside [...] or {...}, YAML takes this '[' for the start of a list",
    'put the formula in quotes, as in [0, "cap[s]"], or write one item a line; bounds may be 0 .. cap[s]',
)
_COLON = (
    "YAML takes this ': ' for the start of a mapping",
    "if it belongs to the text, put the whole value in quotes; if it follows a key, check the indentation",
)
_INDENTATION = "items of one list or mapping start in the same column, and each key ends with ': '"


def explain(error: yaml.YAMLError, source: Source) -> Fault:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        control = _CONTROL.search(source.text)
        cause = f"the control character {control[0]!r} has no place here" if control else "this is not text"
        hint = "check that this is a YAML or JSON file, saved as UTF-8"
        return Fault(cause, hint, node=spot(source, control.start() if control else 0))
    here = Node(None, "", source, error.problem_mark.line + 1, error.problem_mark.column + 1)
    mark = error.context_mark or error.problem_mark
    start = Node(None, "", source, mark.line + 1, mark.column + 1)
    complaint = f"{error.context} {error.problem}"
    line = source.line(here.line)
    if "nesting depth" in complaint:  # the parser looks ahead, so its own limit may come first
        return too_deep(here)
    if "flow" in complaint and re.search(r"\w\[$", line[: here.column]):
        return Fault(*_NESTED_INDEX, node=here)
    # The parser takes such a comment for text, and stumbles only on a later line.
    if comment := _FOREIGN_COMMENT.search("\n".join(source.lines[: here.line])):
        hint = "JSON has no comments, and in YAML they start with #"
        return Fault(f"'{comment[1]}' does not start a comment", hint, node=spot(source, comment.start(1)))
    for pattern, cause, hint in _TRAPS:
        if trap := re.search(pattern, line[:1000]):
            return Fault(cause, hint, node=Node(None, "", source, here.line, trap.start(1) + 1))
    return _from_complaint(complaint, str(error.problem), here, start)


def _from_complaint(complaint: str, problem: str, here: Node, start: Node) -> Fault:
    """`here` is where the parser gave up, and `start` is where the construct in hand began."""
    if "mapping values are not allowed" in complaint:
        return Fault(*_COLON, node=here)
    if "escape" in complaint or "hexdecimal" in complaint:
        return Fault("in double quotes, a backslash starts an escape", "use single quotes, or /", node=here)
    if "quoted scalar" in complaint:
        return Fault("this quote is never closed", "add the closing quote", node=start)
    if "flow sequence" in complaint or "flow mapping" in complaint:
        opening, closing = "[]" if "sequence" in complaint else "{}"
        if here.line == start.line:
            return Fault(f"expected ',' or '{closing}' here", "put a formula in quotes", node=here)
        cause = f"this '{opening}' is still open on line {here.line}, where a ',' or '{closing}' is missing"
        return Fault(cause, node=start)
    if "flow node" in complaint:
        return Fault("a value is missing here", "look for a stray comma or an unclosed bracket", node=here)
    if "simple key" in complaint:
        return Fault("this line is neither 'key: value' nor '- item'", _INDENTATION, node=start)
    if "block" in complaint and here.source.line(here.line)[: here.column - 1].strip():
        hint = "a value that starts with a quote or a bracket ends with it; put all of it in quotes"
        return Fault("YAML expects the value to end before this", hint, node=here)
    if "block" in complaint:
        return Fault("this line does not line up with those above it", _INDENTATION, node=here)
    return Fault(f"this is not valid YAML or JSON: {problem}", node=here)
