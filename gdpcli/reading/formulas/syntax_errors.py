"""What to say when the parser meets a token that does not fit."""

import unicodedata

from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.tokens import END, KEYWORDS, is_name

_CONDITIONAL = "a choice of values is written 'a if condition else b'"
_INSTEAD = {
    **dict.fromkeys(("&", "&&", "AND"), "write 'and'"),
    **dict.fromkeys(("||", "OR"), "write 'or'"),
    **dict.fromkeys(("!", "~"), "write 'not'"),
    **dict.fromkeys(("{", "}"), "group with ( ), and index with [ ]"),
    **dict.fromkeys(("...", "…"), "a range has two dots, as in 1..5"),
    **dict.fromkeys(("'", '"'), "close the quote"),
    "|": "write 'or' for logic, and abs(x) for |x|",
    "=<": "write '<='",
    "=>": "write '>=' to compare, or '->' for 'implies'",
    "<=>": "write '<->'",
    "<>": "write '!='",
    "implies": "write '->'",
    "iff": "write '<->'",
    "%": "write a percentage as a fraction, and a remainder as mod(a, b)",
    ";": "write one constraint in each list item",
    ":": "to name a constraint, write 'name: formula' with a space after the colon",
    "#": "a comment needs a space before its #, and cannot stand inside quotes or a folded block",
    ",": "write numbers with a decimal point and no separators, as in 1234.5",
    **dict.fromkeys(("if", "then", "else", "elif", "?"), _CONDITIONAL),
    "[": "only a name takes indices, all in one bracket, as in x[i, j]; group with ( )",
    "√": "write sqrt(...)",
    "∑": "write sum(x[i] for i in I)",
}


def unexpected(tokens: list[str], at: int) -> Fault:
    """The token at `at` follows a complete operand, and is no operator."""
    token, before = tokens[at], tokens[at - 1]
    if token in (")", "]"):
        return Fault(f"this '{token}' closes nothing", at=at)
    if token not in _INSTEAD and (is_name(token) or token == "(" or _is_number(token)):
        product = f"to multiply, write {before}*{token}"
        if before == "NOT":
            product = "write 'not'"
        elif _is_number(before) and (_is_number(token) or token.startswith("_")):
            product = _INSTEAD[","]
        return Fault(f"an operator is missing between '{before}' and '{token}'", product, at=at)
    return _foreign(token, at)


def missing_operand(tokens: list[str], at: int) -> Fault:
    """The token at `at` stands where a number, a name or a bracket should."""
    token = tokens[at]
    if token == END:
        return Fault(f"the formula ends after '{tokens[at - 1]}'" if at else "the formula is empty", at=at)
    if token != "," and (token in _INSTEAD or not token.isascii()):
        return _foreign(token, at)
    hint = f"'{token}' is a word of the language, and cannot be a name" if token in KEYWORDS else ""
    return Fault(f"expected a number, a name or '(' before '{token}'", hint, at=at)


def missing_else(tokens: list[str], at: int, opening: int) -> Fault:
    if tokens[at] in (END, ")", "]", ",", "for"):
        hint = f"{_CONDITIONAL}; a filter follows a loop, as in sum(x[i] for i in I if i > 1)"
        return Fault("this 'if' has no 'else'", hint, at=opening)
    if is_name(tokens[at]):
        return Fault(f"expected 'else' here, not '{tokens[at]}'", _CONDITIONAL, at=at)
    return unexpected(tokens, at)


def unclosed(tokens: list[str], at: int, opening: int, closing: str) -> Fault:
    if tokens[at] == END:
        return Fault(f"this '{tokens[opening]}' is never closed", f"add the '{closing}'", at=opening)
    if tokens[at] in (")", "]"):
        return Fault(f"expected '{closing}' to close the '{tokens[opening]}', not '{tokens[at]}'", at=at)
    if tokens[at] == ",":
        return Fault("expected another loop after this comma", "each is written 'i in SET'", at=at)
    return unexpected(tokens, at)


def _foreign(token: str, at: int) -> Fault:
    odd = next((c for c in token if not c.isascii() and not f"_{c}".isidentifier()), None)
    if odd is None:
        return Fault(f"unexpected '{token}'", _INSTEAD.get(token, ""), at=at)
    description = unicodedata.name(odd, f"U+{ord(odd):04X}").lower()
    return Fault(f"'{odd}' ({description}) has no meaning in a formula", _INSTEAD.get(odd, ""), at=at)


def _is_number(token: str) -> bool:
    return token.lstrip(".")[:1].isdigit()
