"""Numbers that stand where a truth is needed. In .nl and in Pyomo, a number is true unless it is 0."""

from collections.abc import Callable

from gdpcli.model.conditions.rewriting import COMPARISONS
from gdpcli.model.evaluation import CONNECTIVES
from gdpcli.model.problem import Variable
from gdpcli.reading.building.formulas import Formulas
from gdpcli.reading.building.statements import compared


def is_logic(graph: Formulas, formula: int) -> bool:
    op = graph.nodes[formula].op
    return op in CONNECTIVES or op in COMPARISONS


def is_binary(variable: Variable) -> bool:
    return variable.kind != "continuous" and variable.lower >= 0 and variable.upper <= 1


def as_truth(graph: Formulas, formula: int, is_truth: Callable[[int], bool]) -> int:
    """`is_truth` tells by its index whether a variable is binary, and so a truth as it stands.

    What is a truth already adds no node to the graph, since checkpoints know a model by its nodes.
    """
    op, _, number = graph.nodes[formula]
    if op == "const":
        return graph.one if number else formula
    if is_logic(graph, formula) or (op == "var" and is_truth(int(number))):
        return formula
    return compared(graph, "!=", formula, graph.constant(0))
