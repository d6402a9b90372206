"""A model in a few lines: its name, its sense and its size."""

import textwrap
from collections import Counter
from collections.abc import Mapping
from typing import Any

from gdpcli.model.problem import Model
from gdpcli.reporting.terminal import Terminal
from gdpcli.reporting.text import counted


def sizes(model: Model) -> dict[str, int]:
    model = model.written
    kinds = Counter(variable.kind for variable in model.variables)
    scopes = list(model.scopes())
    return {
        "variables": kinds["continuous"] + kinds["integer"],
        "integers": kinds["integer"],
        "booleans": kinds["boolean"],
        "constraints": sum(len(scope.constraints) + len(scope.conditional) for scope in scopes),
        "disjunctions": sum(len(scope.disjunctions) for scope in scopes),
        "terms": len(scopes) - 1,
        "propositions": sum(len(scope.logic) for scope in scopes),
    }


def show_model(terminal: Terminal, model: Model) -> None:
    description = textwrap.shorten(model.description, 2 * terminal.width - 20, placeholder=" ...")
    terminal.line(model.name, "bold")
    terminal.wrapped(description)
    terminal.wrapped(size_in_words(model))


def show_blocks(terminal: Terminal, blocks: Mapping[str, Any]) -> None:
    """The links go by their families' names."""
    links = dict.fromkeys(name.partition("[")[0] for name in (*blocks["variables"], *blocks["rows"]) if name)
    names = textwrap.shorten(", ".join(links), terminal.width, placeholder=" ...")
    terminal.wrapped(f"Structure: {blocks['text']}" + (f" ({names})" if names else ""))


def size_in_words(model: Model) -> str:
    size = sizes(model)
    integers = f" ({size['integers']:,} integer)" if size["integers"] else ""
    parts = [
        (size["variables"], "variable", integers),
        (size["booleans"], "Boolean", ""),
        (size["constraints"], "constraint", ""),
        (size["disjunctions"], "disjunction", f" of {counted(size['terms'], 'term')}"),
        (size["propositions"], "proposition", ""),
    ]
    listed = ", ".join(counted(count, noun) + detail for count, noun, detail in parts if count)
    return f"{'Maximize' if model.maximize else 'Minimize'}: {listed}"
