# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""A formula's text to tokens, with the symbols of printed mathematics turned into their plain forms."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

END = ""
KEYWORDS = frozenset(("and", "or", "xor", "not", "for", "in", "if", "true", "false"))

_NUMBER = r"(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_OTHER = r"""'[^']*'|"[^"]*"|<->|<=>|->|[<>=!]=|=[<>]|<>|\*\*|&&|\|\||\.{2,}|\.inf\b|\S"""
_ASCII_TOKEN = re.compile(rf" *([A-Za-z_]\w*|[(),+/^]|{_NUMBER}|{_OTHER})")

_MINUS_SIGNS = "\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}\N{HYPHEN}\N{NON-BREAKING HYPHEN}"
_PRINTED = {
    **dict.fromkeys(_MINUS_SIGNS, "-"),
    **dict.fromkeys("\N{MULTIPLICATION SIGN}·⋅∙\N{ASTERISK OPERATOR}", "*"),
    **dict.fromkeys("÷\N{DIVISION SLASH}", "/"),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("→⇒", "->"),
    **dict.fromkeys("↔⇔", "<->"),
    "≠": "!=",
    "∧": "and",
    "\N{LOGICAL OR}": "or",
    "⊻": "xor",
    "¬": "not",
    "∈": "in",
    "∞": "inf",
}
# These replace one character by one, before scanning, so that they also work inside numbers and quotes.
_SAME_WIDTH = str.maketrans("\u2018\u2019\u201c\u201d\N{MINUS SIGN}", "''\"\"-")
_SIGNS = _SAME_WIDTH | {ord(sign): plain for sign, plain in _PRINTED.items() if plain in "-*/"}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED + "⁺⁻", "0123456789+-")


def tokenize(text: str) -> list[str]:
    tokens = _split(text) if text.isascii() else [token for token, _ in _scan(text)]
    tokens.append(END)
    return tokens


def _split(text: str) -> list[str]:
    """As `_ASCII_TOKEN.findall`. The commonest tokens are found without it, which compiled is far quicker."""
    tokens, start = [], 0
    while start < len(text):
        if text[start] == " ":
            start += 1
            continue
        end = _end_of_common(text, start)
        if end == start:
            if not (match := _ASCII_TOKEN.search(text, start)):
                break
            start, end = match.span(1)
        tokens.append(text[start:end])
        start = end
    return tokens


def _end_of_common(text: str, start: int) -> int:
    """Of a name, a plain decimal or a sign. It is the start if something else may begin there."""
    first, end = text[start], start + 1
    if "a" <= first <= "z" or "A" <= first <= "Z":
        while "a" <= (c := _at(text, end)) <= "z" or "0" <= c <= "9" or "A" <= c <= "Z" or c == "_":
            end += 1
        return end
    if "0" <= first <= "9":
        end = _end_of_digits(text, end)
        if _at(text, end) == "." and "0" <= _at(text, end + 1) <= "9":
            end = _end_of_digits(text, end + 1)
        return start if _at(text, end) in ".eE" else end
    if first in "<>=" and _at(text, end) == "=":
        return start if _at(text, end + 1) == ">" else end + 1
    return end if first in "(),+/^" or (first in "-*" and _at(text, end) not in ">*") else start


def _end_of_digits(text: str, end: int) -> int:
    while "0" <= _at(text, end) <= "9":
        end += 1
    return end


def _at(text: str, index: int) -> str:
    return text[index] if index < len(text) else " "


def offset_of(text: str, index: int) -> int:
    """Where a token begins. Only errors ask, so parsing keeps no positions."""
    return next((offset for k, (_, offset) in enumerate(_scan(text)) if k == index), len(text))


def is_name(token: str) -> bool:
    return token.isidentifier() and token not in KEYWORDS


def _scan(text: str) -> Iterator[tuple[str, int]]:
    for match in _any_token().finditer(text.translate(_SAME_WIDTH)):
        token, offset = match[0], match.start()
        if token[-1] in _RAISED:
            yield "^", offset
            yield from ((part, offset) for part in _ASCII_TOKEN.findall(token.translate(_LOWERED)))
        else:
            yield _PRINTED.get(token, token), offset


@cache
def _any_token() -> re.Pattern[str]:
    # A name is a run of anything but punctuation, since \w would split a Hindi word and swallow a ².
    name = rf"[^\s\0-/:-@\[-^`{{-\x7f{''.join(_PRINTED)}{_RAISED}⁺⁻]+"
    return re.compile(rf"{_NUMBER}|{name}|[⁺⁻]?[{_RAISED}]+|{_OTHER}")


def summand_texts(text: str) -> list[str]:
    """The parts of a sum as they were typed, without the signs between them."""
    plain = text if text.isascii() else text.translate(_SIGNS)
    cuts, depth, at, is_operand_due = [-1], 0, 0, True
    while at < len(plain):
        c = plain[at]
        if c in "'\"":
            at = max(at, plain.find(c, at + 1))
        elif c in "([)]":
            depth += 1 if c in "([" else -1
        elif c in "+-" and not (depth or is_operand_due or _is_in_exponent(plain, at)):
            cuts.append(at)
        is_operand_due = c in "+-*/^" or (is_operand_due and c.isspace())
        at += 1
    return [" ".join(text[start + 1 : end].split()) for start, end in pairwise([*cuts, len(text)])]


def _is_in_exponent(text: str, sign: int) -> bool:
    if sign < 2 or text[sign - 1] not in "eE":
        return False
    return (text[sign - 2].isdecimal() or text[sign - 2] == ".") and _at(text, sign + 1).isdecimal()
