"""Damage real proofs, or loosen their models, and see that no bound beyond a feasible point comes out."""

import argparse
import copy
import json
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

import gdpcli
from gdpcheck.proof import UnreadableError, verify
from gdpcli.options import Options
from gdpcli.reading import read_problem
from tests.exact_models.generator import generate as exact_model
from tests.proofs.support import records_of, store
from tests.random_models.generator import generate as random_model

TRIES = 20  # for each model
OPENING = ("split", "terms")


def places(item, wanted):
    """Each list and position, at any depth, that holds a value of some types."""
    for k, each in enumerate(item):
        if isinstance(each, list):
            yield from places(each, wanted)
        elif type(each) in wanted:
            yield item, k


def change_number(steps, dice, names=("sum", "next", "line", "times", "interval", "terms")):
    if found := list(places([step for step in steps if step[0] in names], (float,))):
        item, k = dice.choice(found)
        item[k] = dice.choice([-item[k], 0.0, item[k] * dice.uniform(0, 3), item[k] + dice.gauss(0, 1)])


def change_split(steps, dice):
    change_number(steps[1:], dice, ("split",))


def change_index(steps, dice):
    if found := list(places(steps, (int,))):
        item, k = dice.choice(found)
        item[k] += dice.choice([-2, -1, 1, 2])


def change_leaf(steps, dice):
    if ends := [k for k, step in enumerate(steps) if step[0] == "next" and k]:
        k = dice.choice(ends)
        steps[k - 1] = dice.choice([["empty"], dice.choice(steps), ["sum", []]])


def drop_subtree(steps, dice):
    """Some steps from a split on, which are those of a case if it ends there."""
    if starts := [k for k, step in enumerate(steps) if step[0] in OPENING]:
        first = dice.choice(starts)
        ends = [k for k in range(first, len(steps)) if steps[k][0] == "next"][:6]
        del steps[first + dice.randint(0, 1) : dice.choice(ends or [first]) + dice.randint(0, 1)]


def raise_cutoff(steps, dice):
    """Else the first split would cap the bound below the optimum, whatever the rest did."""
    if steps and steps[0][0] == "split":
        steps[0][2] += (1 + abs(steps[0][2])) * 10 ** dice.uniform(-4, 1)


def loosened(document, dice):
    document, amount = copy.deepcopy(document), round(10 ** dice.uniform(-2, 2), 3)
    rows = document.get("constraints", [])
    for k in range(len(rows)):
        if dice.random() < 0.6:
            rows[k] = rows[k].replace("<=", f"<= {amount} +").replace(">=", f">= -{amount} +")
    return document


def document_of(seed):
    """The planted equations of a random model hold only in doubles, and so refute no exact bound."""
    if seed % 2:
        return exact_model(seed).document()
    return json.loads(json.dumps(random_model(seed).document()).replace(" == ", " <= 0.001 + "))


def attempts(seed, folder):
    """For each try, the status and whether the bound is false."""
    dice, path = random.Random(seed), folder / "proof"
    original = document_of(seed)
    if gdpcli.solve(original, certify=path, node_limit=60).status == "unbounded":
        return
    head, *steps, _ = records_of(path)
    for document in (original, loosened(original, dice)):
        model, result = read_problem(document).model, gdpcli.solve(document, node_limit=500)
        for _ in range(TRIES // 2):
            changed = copy.deepcopy(steps)
            changes = dice.choices(
                [change_number, change_split, change_index, change_leaf, drop_subtree],
                k=dice.randint(document is original, 2),
            )
            for change in [raise_cutoff] * (dice.random() < 0.7) + changes:
                change(changed, dice)
            store([head | {"point": None}, *changed, {"bound": None}], path)
            yield judged(model, path, result)


def judged(model, path, result):
    try:
        verdict = verify(model, path, Options())
    except UnreadableError:
        return "error", False
    if result.objective is None or any("widened" in each for each in result.warnings):
        return verdict.status, False
    beyond = verdict.bound is not None and model.sign * (verdict.bound - result.objective) > 1e-6 * max(
        1, abs(result.objective)
    )
    return verdict.status, beyond or verdict.status == "proved"  # without a point, that means infeasible


def tally(count, folder):
    found, seed = Counter(), 0
    while found.total() < count:
        found.update(
            f"false, at seed {seed}" if is_false else status for status, is_false in attempts(seed, folder)
        )
        seed += 1
    return found


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=10_000)
    with tempfile.TemporaryDirectory() as scratch:
        counts = tally(parser.parse_args().count, Path(scratch))
    print(dict(counts))
    sys.exit(any(key.startswith("false") for key in counts))
