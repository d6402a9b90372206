"""What only integers can be in: `mod`, `alldiff`, and a constraint with ``<``, ``>`` or ``!=``."""

from collections.abc import Sequence

from gdpcli.model.grids import Grids
from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.folding import Folder
from gdpcli.reading.formulas.symbols import Term, show
from gdpcli.reading.formulas.syntax import Syntax

STRICT = {
    "<": "it is for integers; write '<=', with a margin if need be",
    ">": "it is for integers; write '>=', with a margin if need be",
    "!=": "it is for integers; name the two sides, as in x <= 2 or x >= 4",
}


def why_not_whole(grids: Grids, term: Term) -> str:
    """Nothing if it is always a whole number."""
    if type(term) is not int:
        return "" if term % 1 == 0 else f"{show(term)} is not whole"
    if grids.is_whole(term):
        return ""
    variables = (grids.variables[index] for index in grids.graph.variables_in((term,)))
    name = next((each.name for each in variables if each.kind == "continuous"), None)
    return f"'{name}' is continuous" if name else "this formula may not be whole"


def check_whole(grids: Grids, term: Term, tree: Syntax, rule: str) -> None:
    if reason := why_not_whole(grids, term):
        hint = "round it with floor(...)"
        hint = f"declare it with 'type: integer', or {hint}" if reason.endswith("continuous") else hint
        raise Fault(f"{rule}, but {reason}", hint, at=tree.at)


def check_strict(grids: Grids, formulas: Sequence[int], link: Syntax) -> None:
    """Off a grid it would be met by a difference of any size, and so hardly say anything."""
    for formula in formulas:
        if grids.spacing(formula) is None:
            reason = why_not_whole(grids, formula)
            cause = f"a constraint cannot use '{link.text}' here, since {reason}"
            raise Fault(cause, STRICT[link.text], at=link.at)


def remainder(folder: Folder, grids: Grids, call: Syntax, terms: Sequence[Term]) -> int:
    """Of which one holds variables."""
    for term, tree in zip(terms, call.operands, strict=True):
        check_whole(grids, term, tree, "where it holds variables, mod takes integers")
    if type(terms[1]) is not int and terms[1] == 0:
        raise Fault("mod(..., 0) is undefined", at=call.at)
    return folder.graph.add("mod", tuple([folder.position(term, call.at) for term in terms]))


def all_different(folder: Folder, grids: Grids, call: Syntax, items: Sequence[tuple[Term, Syntax]]) -> Term:
    if len(call.operands) < 2 and not any(each.op == "generator" for each in call.operands):
        hint = "write it like alldiff(x, y, z) or alldiff(x[i] for i in I)"
        raise Fault("alldiff takes several integers", hint, at=call.at)
    for term, tree in items:
        check_whole(grids, term, tree, "alldiff takes integers")
    terms = [term for term, _ in items]
    if len(terms) == 1:  # it need only be defined
        return folder.combine("le", terms * 2, call.at)
    return folder.combine("alldiff", terms, call.at) if terms else 1.0
