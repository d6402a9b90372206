"""The exact model, with choices that may lie within terms."""

from dataclasses import dataclass, field

from tests.exact_models.model import Model


@dataclass(frozen=True)
class Nested(Model):
    parents: dict = field(default_factory=dict)  # for each term of a nested choice, the term that holds it

    def parent_of(self, choice):
        return self.parents.get(choice[0].name)

    def document(self):
        document = super().document()
        return document | {"disjunctions": self.disjunctions(None)} if self.parents else document

    def disjunctions(self, parent):
        return {
            f"choice{number}": {"terms": {term.name: self.body(term) for term in choice}}
            for number, choice in enumerate(self.choices)
            if self.parent_of(choice) == parent
        }

    def body(self, term):
        inner = self.disjunctions(term.name)
        return term.body() | ({"disjunctions": inner} if inner else {})
