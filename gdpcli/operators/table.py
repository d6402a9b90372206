"""The functions of one argument, by name. Every other package takes them from here."""

from gdpcli.operators import exponential, hyperbolic, norms, power, trigonometric

FUNCTIONS = {
    function.value.__name__: function
    for family in (exponential, power, norms, trigonometric, hyperbolic)
    for function in family.FUNCTIONS
}
