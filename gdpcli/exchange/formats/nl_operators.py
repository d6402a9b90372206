"""The numbers of the operators in .nl files."""

from gdpcli.operators.table import FUNCTIONS

CODES = {
    "add": 0,
    "subtract": 1,
    "mul": 2,
    "div": 3,
    "pow": 5,
    "less": 6,
    "min": 11,
    "max": 12,
    "neg": 16,
    "sum": 54,
    "square": 77,
    **{name: function.nl_code for name, function in FUNCTIONS.items() if function.nl_code},
}
NAMES = {code: name for name, code in CODES.items()} | {76: "pow", 78: "pow"}

BINARY = frozenset(("add", "subtract", "mul", "div", "pow", "less"))
LISTS = frozenset(("min", "max", "sum"))
"""These are followed by the number of their operands. All others but the binary ones take one."""

UNSUPPORTED = {
    4: "mod",
    13: "floor",
    14: "ceil",
    35: "if-then-else",
    47: "atanh",
    48: "atan2",
    50: "asinh",
    52: "acosh",
    55: "div",
    56: "precision",
    57: "round",
    58: "trunc",
    59: "count",
    60: "numberof",
    64: "a piecewise-linear term",
}
