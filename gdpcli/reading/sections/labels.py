"""What results call things: the section ``labels``, and the names of each declaration's indices."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from gdpcli.hints import did_you_mean
from gdpcli.model.problem import Index
from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.scalars import Formulas
from gdpcli.reading.formulas.syntax import Syntax
from gdpcli.reading.nodes import Node

OBJECTIVE = "objective"

Loops = tuple[Syntax, ...]


class Labels:
    """It is made before the sections are read, since each is given up then."""

    def __init__(self, formulas: Formulas, document: Node) -> None:
        self.formulas = formulas
        self.written = document.section("labels")
        self.loops: dict[str, Loops] = {}
        """By the names without subscripts, those of the declarations around it first."""
        self.names = {OBJECTIVE}
        for section in ("variables", "booleans", "expressions"):
            for node in document.section(section):
                self._declare(node.label)
        self._walk(document, "", ())

    def indices(self) -> dict[str, tuple[Index, ...]]:
        return {name: tuple(self._indices_of(loops)) for name, loops in self.loops.items()}

    def texts(self, indices: Mapping[str, tuple[Index, ...]], objectives: list[str]) -> dict[str, str]:
        if not self.written:
            return {}
        names = {
            *self.names,
            *self.formulas.symbols,
            *objectives,
            *(i.name for each in indices.values() for i in each),
        }
        for node in self.written:
            if node.label.text not in names:
                hint = did_you_mean(node.label.text, sorted(names)) or "write the name without subscripts"
                cause = f"the problem has no '{node.label.text}' to label"
                self.formulas.findings.caution(Fault(cause, hint, node=node.label))
        return {node.label.text: " ".join(node.text.split()) for node in self.written}

    def _walk(self, scope: Node, prefix: str, around: Loops) -> None:
        for section in ("constraints", "logic") if self.written else ():
            names = (node.key.text.partition("[")[0].strip() for node in scope.section(section) if node.key)
            self.names.update(each for name in names for each in (name, prefix + name))
        for disjunction in scope.section("disjunctions"):
            _, loops = self._declare(disjunction.label, prefix, around)
            for term in disjunction.section("terms"):
                name, inner = self._declare(term.label, "", loops)
                self._walk(term, f"{name}.", inner)

    def _declare(self, label: Node, prefix: str = "", around: Loops = ()) -> tuple[str, Loops]:
        name, loops = label.text, around
        if "[" in name:
            with suppress(Fault):  # its own section tells of that
                heading = self.formulas.heading(label)
                name, loops = heading.name, (*around, *(each for each in heading.clauses if each.op == "for"))
        if self.written:
            self.names.update((name, prefix + name))
        if loops:
            self.loops.setdefault(prefix + name, loops)  # a disjunction may be named as a variable is
        return name, loops

    def _indices_of(self, loops: Loops) -> Iterator[Index]:
        """One name for a whole tuple is numbered, as in ``arc_1`` and ``arc_2``."""
        for loop in loops:
            domain, *names = loop.operands
            symbol = self.formulas.symbols.get(domain.text) if domain.op == "name" else None
            arity = max((each.arity for each in symbol.sets.values()), default=0) if symbol else 0
            if len(names) == 1 and arity > 1:
                yield from (Index(f"{names[0].text}_{k + 1}") for k in range(arity))
            else:
                yield from (
                    Index(name.text, symbol.name if symbol and arity == 1 else None) for name in names
                )
