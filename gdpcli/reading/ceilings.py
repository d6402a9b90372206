"""How large an input may be. Each ceiling is far above real use; docs/format.md lists them."""

FILE_BYTES = 64 * 2**20
"""Of a file, before and after unpacking, and of its text once aliases are put in."""

DOCUMENT_VALUES = 5_000_000
"""Scalars, lists and mappings in a document once aliases are put in; cells in a table."""

DOCUMENT_DEPTH = 220
"""Lists and mappings inside each other. A level of disjunctions takes four."""

DISJUNCTION_DEPTH = 50

FORMULA_DEPTH = 500
"""Brackets and operators inside each other. A run such as ``a + b + c`` is one level."""

INSTANCES = 1_000_000
"""Members of a set, instances of one name, and the variables or the constraints of a model."""

OPERATIONS = 5_000_000
"""Distinct operations in all formulas together, and tokens in one formula."""

STEPS = 50_000_000
"""The work of expansion: a step for each turn of a loop and for each symbol of a formula expanded."""

CALLS = 100_000
"""Of the user's functions, within one call of one of them."""

ERRORS = 20
"""Reading stops at this many errors."""

WARNINGS = 50
"""Further warnings are only counted."""
