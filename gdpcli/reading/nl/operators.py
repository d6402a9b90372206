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
RELATIONS = {22: "<", 23: "<=", 24: "==", 28: ">=", 29: ">", 30: "!="}
RELATIONS |= {62: "<=", 63: ">=", 66: "==", 67: ">", 68: "<", 69: "!="}  # of a number, and a count
NAMES = {code: name for name, code in CODES.items()} | RELATIONS
NAMES |= {4: "mod", 13: "floor", 14: "ceil", 35: "if", 55: "quotient", 64: "slopes", 76: "pow", 78: "pow"}
NAMES |= {20: "or", 21: "and", 34: "not", 70: "and", 71: "or", 72: "implies", 73: "iff"}
NAMES |= {59: "count", 60: "numberof", 74: "alldiff", 75: "somesame"}

ARITIES = {**dict.fromkeys((*range(7), 20, 21, 55, 73, 76, 78, *RELATIONS), 2), 35: 3, 72: 3}
LISTS = frozenset((11, 12, 54, 59, 60, 64, 70, 71, 74, 75))
"""These are followed by a number that tells how many operands they have. All others take one."""

UNSUPPORTED = {48: "atan2", 56: "precision", 57: "round", 58: "trunc"}
UNSUPPORTED |= dict.fromkeys((61, 65), "text")
