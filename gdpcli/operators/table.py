"""The functions of one argument, by name. Every other package takes them from here."""

from gdpcli.operators import exponential, hyperbolic, norms, power, trigonometric
from gdpcli.operators.function import Function

FUNCTIONS: dict[str, Function] = {
    function.value.__name__: function
    for family in (exponential, power, norms, trigonometric, hyperbolic)
    for function in family.FUNCTIONS
}
