"""The way back from a presolved program's sources to the user's statements and variables."""

from functools import cached_property
from typing import NamedTuple

from gdpcli.errors import Place
from gdpcli.lifting.program import Source
from gdpcli.model.names import stem_of
from gdpcli.model.problem import Disjunction, Model


class Statement(NamedTuple):
    """All the instances of a constraint or a disjunction, or the objective."""

    name: str
    place: Place | None


class Names:
    """Each row and column keeps the name of what it was made for, which need not be a statement's."""

    def __init__(self, model: Model) -> None:
        self.model = model.written
        self.objective = Statement("objective", model.objective_place)
        self._places: dict[str, Place | None] = {}

    @cached_property
    def variables(self) -> dict[str, int]:
        """The numbers of those that are no Booleans."""
        return {each.name: k for k, each in enumerate(self.model.variables) if each.kind != "boolean"}

    @cached_property
    def _disjunctions(self) -> dict[str, Disjunction]:
        """By their own names and by those of their terms."""
        choices = [choice for scope in self.model.scopes() for choice in scope.disjunctions]
        of_terms = {term.name: choice for choice in choices for term in choice.terms}
        return of_terms | {choice.name: choice for choice in choices}

    def is_variable(self, source: Source) -> bool:
        number = self.variables.get(source[0])
        return number is not None and self.model.variables[number].place == source[1]

    def statement(self, source: Source) -> Statement | None:
        """None for what presolve has added, and for a variable's bounds."""
        name, place = source
        if not name or self.is_variable(source):
            return None
        name = name.rpartition("#")[0] or name  # a condition's Boolean is named after its statement
        if name == "the objective":
            return self.objective
        name = name.removeprefix("the cost of ")
        for candidate in (name, name.partition("&")[0]):  # a basic step joins the names of terms
            if choice := self._disjunctions.get(candidate):
                name, place = choice.name, choice.place
                break
        stem = stem_of(name)
        # Unnamed statements differ only in their places. Some formats give each instance a place of its own.
        is_unnamed = stem.rpartition(".")[2] in ("constraints", "logic")
        return Statement(stem, place if is_unnamed else self._places.setdefault(stem, place))
