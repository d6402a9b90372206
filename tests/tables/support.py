"""A table on one line in, and its members or values out. In a table, ' / ' ends a row."""

from pathlib import Path

from tests.reading.support import bounds, read


def save(table):
    Path("t.csv").write_text(table.replace(" / ", "\n") + "\n", encoding="utf-8")


def model(sets="S: {SOURCE}", over="s in S", settings="", source="csv: t.csv"):
    """The upper bounds of x are the values of p or, if `settings` is None, all 1."""
    subscripts = ", ".join(loop.split(" in ")[0].strip("()") for loop in over.split("; "))
    over = over.replace(";", ",")
    parameter = "" if settings is None else f"parameters:\n  p[{over}]: {{SOURCE{settings}}}\n"
    bound = "1" if settings is None else f"p[{subscripts}]"
    text = f"sets: {{{sets}}}\n{parameter}variables:\n  x[{over}]: -inf .. {bound}\n"
    return text.replace("SOURCE", source)


def reading(text):
    """The values by their subscripts, and the causes of the warnings that show without -v."""
    problem = read(text)
    values = {name[2:-1]: upper for name, (_, upper) in bounds(problem.model).items()}
    return values, [caution.cause for caution in problem.cautions]


def members(table, settings=""):
    save(table)
    found, cautions = reading(model(f"S: {{SOURCE{settings}}}", settings=None))
    return list(found), cautions


def values(table, **arguments):
    save(table)
    return reading(model(**arguments))
