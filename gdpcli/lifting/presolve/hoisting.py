"""An operation that each of many terms has is made once, around them, as a pipe's flow law for its sizes."""

from collections import Counter

from gdpcli.lifting.presolve.step import Step
from gdpcli.lifting.program import ROOT, Choice, Operation

MANY_TERMS = 4  # with fewer, an envelope on each term's own box is worth its rows


class Hoisting(Step):
    def shared_operations(self, choice: Choice) -> list[Operation]:
        """Each is defined on all of the box, so that it restricts nothing."""
        old = self.work.old
        if choice.parent != ROOT or len(choice.terms) < MANY_TERMS:
            return []
        definitions = (old.columns[j].definition for term in choice.terms for j in self.work.columns[term])
        counts = Counter(each for each in definitions if isinstance(each, Operation))
        return [
            operation
            for operation, count in counts.items()
            if count >= len(choice.terms) and old.is_total(operation)
        ]
