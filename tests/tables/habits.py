"""A known table, dressed at random in the habits of people and of their spreadsheets.

`python -m tests.tables.habits FIRST COUNT` runs more seeds than the tests do, and counts the outcomes.
"""

import csv
import datetime
import os
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

from openpyxl import Workbook

from gdpcli.errors import ProblemError
from gdpcli.reading import read_problem

SIDES = [
    ["Bergen", "Oslo", "New York", "Lyon", "Köln", "Turin"],
    ["B1", "B2", "B3", "B7", "B12", "B13"],
    list("abcdef"),
    [1, 2, 3, 4, 5, 6],
    [3, 1, 2, 6, 5, 4],
    [str(datetime.datetime(2026, 1, 12, 22) + datetime.timedelta(hours=k)) for k in range(6)],
]
TOPS = [[1, 2, 3], [2025, 2026, 2027], ["coal", "gas", "oil"]]
TITLES = [
    ["Plan of the northern works"],
    ["Budget 2026"],
    ["Overview"],
    ["Exported by", "me"],
    ["Year", 2026],
]
NOTES = [
    ["Source: ERP export"],
    ["* estimated"],
    ["All figures are before tax and fees."],
    ["Note:", "draft"],
]
TOTALS = ["Total", "Grand Total", "TOTAL:", "Summe", "Total général", "Итого", "合计"]
NUMBERS = {
    "plain": lambda value: value,
    "currency": lambda value: f"${value:,.2f}",
    "accounting": lambda value: f"{value:,.2f}" if value >= 0 else f"({-value:,.2f})",
    "percent": lambda value: f"{100 * value:.0f}%",
    "european": lambda value: f"{value:,.2f} €".translate(str.maketrans(",.", ".,")),
}


class Case:
    """`truth` maps each variable to its bound. `is_clear` stays true while every habit has one reading."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.is_clear = True
        self.form = self.random.choice(["set", "column", "long", "matrix"])
        self.side = self.random.choice(SIDES)[: self.random.randint(2, 6)]
        self.top = self.random.choice(TOPS)[: self.random.randint(2, 3)]
        self.is_listed = self.form != "set" and self.does(0.5)
        self.is_workbook = self.does(0.3)
        self.heading = "site" if self.does(0.7) else self.doubtful("Betrieb")
        self.settings = ""
        self.truth = {}
        self.rows = self.dressed(*self.plain())

    def does(self, chance=0.25):
        return self.random.random() < chance

    def doubtful(self, value=True):
        self.is_clear = False
        return value

    def value(self, *key):
        value = self.random.choice([-1, 1, 1, 1]) * self.random.randint(1, 12000) / 4
        self.truth[f"x[{','.join(map(str, key))}]"] = value
        return value

    def plain(self):
        """The header, the rows, and the number of index columns."""
        if self.form == "set":
            self.truth = {f"x[{member}]": 1 for member in self.side}
            return [self.heading], [[member] for member in self.side], 1
        if self.form == "column":
            return [self.heading, "p"], [[member, self.value(member)] for member in self.side], 1
        if self.form == "long":
            rows = [[s, t, self.value(s, t)] for s in self.side for t in self.top]
            return [self.heading, "period", "p"], rows, 2
        rows = [[s, *(self.value(s, t) for t in self.top)] for s in self.side]
        return [self.heading if self.does(0.7) else "", *self.top], rows, 1

    def dressed(self, header, rows, keys):
        if self.form != "set":
            header, rows = self.with_totals(header, rows, keys)
            written = NUMBERS[self.random.choice(["plain", *NUMBERS])]
            rows = [[*row[:keys], *map(written, row[keys:])] for row in rows]
        header, rows = self.with_other_columns(header, rows)
        if self.does(0.15):
            self.random.choice([row for row in rows if row]).append("new")
        above = [header]
        if self.form in ("column", "long") and self.does():
            above.append([*[self.random.choice(["", "-"])] * (len(header) - 1), "t/h"])
        if self.does(0.1) and len(rows) > 2:
            rows.insert(2, self.doubtful([]))
        if self.does(0.1) and len(rows) > 3:
            rows.insert(3, list(header))
        table = [*self.titles(), *above, *[[]] * self.does(0.15), *rows, *self.below()]
        return [["", *row] for row in table] if self.does(0.1) else table

    def with_totals(self, header, rows, keys):
        def total(label, summed):
            return [*label[:keys], *map(sum, zip(*(row[keys:] for row in summed), strict=True))]

        label, parts = self.random.choice(TOTALS), rows
        if self.form == "matrix" and self.does():
            header, rows = [*header, label], [[*row, sum(row[1:])] for row in rows]
            parts = rows
        if self.form == "long" and self.does():
            groups = [[row for row in parts if row[0] == member] for member in self.side]
            rows = [row for group in groups for row in (*group, total([group[0][0], "Subtotal"], group))]
        if self.does(0.4):
            grand = total([label, ""], parts)
            if self.does(0.1):
                grand[keys:] = [self.doubtful(2 * value + 77) for value in grand[keys:]]
            rows = [grand, *rows] if self.does(0.15) else [*rows, *[[]] * self.does(), grand]
        return header, rows

    def with_other_columns(self, header, rows):
        if self.form == "long" and self.does() and not self.is_listed:
            self.settings = f", column: {self.heading}"
            header, *rows = [row and [row[1], row[0], *row[2:]] for row in (header, *rows)]
        if self.form == "column" and self.does():
            self.settings = f", column: {self.heading}"
            is_counter = self.does(0.5)
            first = [k + 1 if is_counter else self.random.choice(["", "old"]) for k in range(len(rows))]
            self.is_clear = self.is_clear and not (self.is_listed and self.side[0] in (1, 3))
            rows = [
                row and [cell if row[0] in self.side else "", *row]
                for cell, row in zip(first, rows, strict=True)
            ]
            header = ["No" if is_counter else "note", *header]
        return header, [row for row in rows if row] if self.form == "set" else rows

    def titles(self):
        titles = self.random.sample(TITLES, self.random.choice([0, 0, 0, 1, 1, 2]))
        has_gap = self.does(0.7)
        if titles == [["Overview"]] and self.form == "set" and self.heading != "site":
            has_gap = True  # without one, nothing tells an unknown word over another from a header
        if any(len(title) > 1 for title in titles) or (titles and self.form == "set" and not has_gap):
            self.doubtful()
        return [*map(list, titles), *[[]] * (bool(titles) and has_gap)]

    def below(self):
        rows = []
        if self.does():
            note = self.random.choice(NOTES)
            self.is_clear = self.is_clear and not note[0].startswith("All")
            rows += [*[[]] * self.does(0.7), list(note)]
        if self.does(0.1):
            rows += self.doubtful([[], ["product", "price"], ["steel", 4], ["tin", 9]])
        return rows

    def save(self):
        """Writes the table, and returns the problem."""
        if self.is_workbook:
            book = Workbook()
            for row in self.rows:
                book.active.append([None if cell == "" else cell for cell in row])
            book.save("t.xlsx")
            return self.problem("xlsx: t.xlsx")
        width = max(map(len, self.rows)) * self.does(0.5)
        with Path("t.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, delimiter=self.random.choice(",,;\t"))
            writer.writerows([*row, *[""] * (width - len(row))] for row in self.rows)
        return self.problem("csv: t.csv")

    def problem(self, source):
        over = "s in S" if self.form in ("set", "column") else "s in S, t in T"
        bound = "1" if self.form == "set" else "p[s]" if self.form == "column" else "p[s, t]"
        side = self.side if self.is_listed else f"{{{source}{self.settings}}}"
        is_read = self.form == "long" and not self.is_listed
        top = f"{{{source}, column: period}}" if is_read else self.top
        # A default lets a lost row pass, so only the reader can notice it.
        parameter = "" if self.form == "set" else f"parameters:\n  p[{over}]: {{{source}, default: 0}}\n"
        text = f"sets:\n  S: {side}\n  T: {top}\n{parameter}variables:\n  x[{over}]: -inf .. {bound}\n"
        Path("p.yaml").write_text(text, encoding="utf-8")
        return "p.yaml"


def outcome(case):
    """'right' or 'wrong', each also 'with a warning'; or 'refused'."""
    try:
        problem = read_problem(case.save())
    except ProblemError:
        return "refused"
    is_right = {variable.name: variable.upper for variable in problem.model.variables} == case.truth
    return ("right" if is_right else "wrong") + (" with a warning" if problem.cautions else "")


def is_acceptable(case, found):
    return found == "right" if case.is_clear else found != "wrong"


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    outcomes = Counter()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for seed in range(first, first + count):
            case = Case(seed)
            found = outcome(case)
            outcomes["clear" if case.is_clear else "doubtful", found] += 1
            if not is_acceptable(case, found):
                print(seed, found, case.rows)
    print(*sorted(outcomes.items()), sep="\n")
