"""What to say when a name, a function or an instance is not there, and where to say it."""

import math
from collections.abc import Iterable, Mapping, Sequence

from gdpcli.hints import did_you_mean, listing
from gdpcli.model.constants import PI
from gdpcli.reading.findings import Fault, counted
from gdpcli.reading.formulas.symbols import Bindings, Key, Member, Symbol, instance_name, show
from gdpcli.reading.formulas.syntax import Syntax
from gdpcli.reading.formulas.tokens import offset_of
from gdpcli.reading.nodes import Node

CONSTANTS = {
    **dict.fromkeys(("pi", "π"), PI),
    **dict.fromkeys(("inf", "Inf", "INF", "infinity", "Infinity"), math.inf),
}
NOT_A_NUMBER = "NaN is not a number that a model can use"

NO_MEMBER = "a member is a name, or a number of at most 15 digits"

_NAMES_ELSEWHERE = {"e": "write exp(1)", "True": "write 'true'", "False": "write 'false'"}
_FUNCTIONS_ELSEWHERE = {
    "ln": "the natural logarithm is log(x)",
    "pow": "write x^y",
    "power": "write x^y",
    "sqr": "write x^2",
    "len": "the size of a set is card(S)",
    "range": "write 1..N; both ends are included",
    **dict.fromkeys(("ifelse", "iif", "where", "IF"), "write 'a if condition else b'"),
    **dict.fromkeys(("pwl", "interp", "interpolate"), "write piecewise(x, (0, 0), (10, 5), ...)"),
    **dict.fromkeys(("logmean", "log_mean"), "write lmtd(a, b)"),
    **dict.fromkeys(("alldifferent", "all_different", "distinct"), "write alldiff(x[i] for i in I)"),
    **dict.fromkeys(("pred", "succ"), "write prev(member, SET) or next(member, SET)"),
    **dict.fromkeys(("union", "inter", "diff"), "that makes a set; loop over it, or take its card(...)"),
}


def unknown_name(tree: Syntax, symbols: Mapping[str, Symbol], bindings: Bindings) -> Fault:
    name = tree.text
    if name.lower() == "nan":
        return Fault(NOT_A_NUMBER, "give a number, or inf for no bound", at=tree.at)
    hint = _NAMES_ELSEWHERE.get(name) or did_you_mean(name, [*bindings, *symbols])
    hint = hint or "declare it under 'variables', 'parameters' or 'sets', or bind it with 'for'"
    return Fault(f"unknown name '{name}'", hint, at=tree.at)


def unknown_function(tree: Syntax, symbols: Mapping[str, Symbol], functions: Iterable[str]) -> Fault:
    name = tree.text
    if symbol := symbols.get(name):
        hint = f"to multiply, write {name}*(...); to index, write {name}[...]"
        return Fault(f"'{name}' is {symbol.described}, not a function", hint, at=tree.at)
    functions = [*functions, *(each.name for each in symbols.values() if each.kind == "function")]
    hint = _FUNCTIONS_ELSEWHERE.get(name) or did_you_mean(name, functions)
    hint = hint or f"the functions are {listing(sorted(functions), most=99)}"
    return Fault(f"unknown function '{name}'", hint, at=tree.at)


def unknown_set_operation(call: Syntax, names: Sequence[str]) -> Fault:
    meant = [name for name in names if call.text.lower().startswith(name)]
    hint = _FUNCTIONS_ELSEWHERE.get(call.text) or did_you_mean(
        meant[0].upper() if meant else call.text, names
    )
    return Fault(f"'{call.text}' makes no set", hint or f"sets are joined by {listing(names)}", at=call.at)


def missing_instance(symbol: Symbol, key: Key, tree: Syntax) -> Fault:
    wanted = instance_name(symbol.name, key)
    if symbol.state == "defining":
        hint = "a definition may use only those of its own instances that come before it"
        return Fault(f"circular definition: {wanted} is used before it has a value", hint, at=tree.at)
    keys = list(symbol.instances)
    if not keys:
        return Fault(f"there is no {wanted}: the sets of '{symbol.name}' are empty", at=tree.at)
    if len(key) != len(keys[0]):
        takes = counted(len(keys[0]), "index", "indices") if keys[0] else "no index"
        hint = f"write it like {instance_name(symbol.name, keys[0])}"
        return Fault(f"'{symbol.name}' takes {takes}, but has {len(key) or 'none'} here", hint, at=tree.at)
    for position, member in enumerate(key):
        members = dict.fromkeys(other[position] for other in keys)
        if member not in members:
            at = tree.operands[position].at if len(tree.operands) == len(key) else tree.at
            cause = f"there is no {wanted}: '{show(member)}' is outside its set"
            hint = member_hint(member, members)
            if isinstance(member, str) and member.isidentifier() and not hint.endswith("?"):
                hint += f"; if '{member}' is an index, bind it with '{member} in SET' in the name or a loop"
            return Fault(cause, hint, at=at)
    hint = f"the declaration of '{symbol.name}' leaves this combination out; loop over the same set or filter"
    return Fault(f"there is no {wanted}", hint, at=tree.at)


def member_hint(member: Member | Key, members: Iterable[Member | Key]) -> str:
    names = [show(other) for other in members]
    close = did_you_mean(show(member), names) if not isinstance(member, float) else ""
    return close or (f"the members are {listing(names)}" if names else "the set is empty")


def placed(fault: Fault, node: Node, bindings: Bindings) -> Fault:
    """Ties a fault in a formula to the scalar that holds it, and names the instance that showed it."""
    if fault.node is None:
        fault.node = node
        if fault.at is not None:
            fault.offset = offset_of(node.text, fault.at)
        if not fault.cause.startswith("unknown"):
            fault.cause += instance_note(fault.bindings or bindings)
    return fault


def instance_note(bindings: Bindings) -> str:
    indices = ", ".join(
        f"{name} = {show(value)}" for name, value in bindings.items() if type(value) is not int
    )
    return f" (for {indices})" if indices else ""
