"""Unix time, in seconds and in milliseconds."""

import itertools

from tests.exact_models.dice import CENT
from tests.exact_models.formulas import dot, formula, square
from tests.exact_models.model import Model, Term, Variable, row


def clock(dice):
    """Now, the ticks in a second, and the decimal places of a tick that are typed."""
    ticks = dice.choice([1, 1000])
    return (1_700_000_000 + dice.choice([0, dice.randint(0, 10**7)])) * ticks, ticks, 2 if ticks == 1 else 0


def jobs(dice):
    """Jobs on one machine, with deadlines that some order just meets or just misses."""
    (now, ticks, places), count = clock(dice), dice.randint(2, 3)
    lengths = dice.decimals(count, 60 * ticks, 3600 * ticks, dice.choice([0, places]))
    starts = [formula(f"start{j}") for j in range(count)]
    variables = [
        Variable(f"start{j}", now, now + 86400 * ticks, above=dice.maybe_far()) for j in range(count)
    ]
    choices = [
        [Term(f"first{a}_{b}", [row(starts[a] + lengths[a], "<=", starts[b])]) for a, b in (pair, pair[::-1])]
        for pair in itertools.combinations(range(count), 2)
    ]
    rows, finish = [], now
    for j in dice.shuffled(range(count)):
        finish += lengths[j]
        if dice.chance():
            rows.append(row(starts[j] + lengths[j], "<=", finish + dice.nudge(CENT if places else 5)))
    weights = dice.decimals(count, 1, 4, dice.randint(0, 1))
    return Model(variables, dot(weights, [start - now for start in starts]), rows, choices)


def meeting(dice):
    """The time nearest to several wishes, within one of a few windows."""
    (now, ticks, places), t = clock(dice), formula("t")
    span = dice.choice([10, 600, 86400]) * ticks
    wishes = dice.decimals(dice.randint(2, 3), now, now + span, places)
    edges = sorted(dice.decimals(4, now, now + span, places))
    windows = [Term(f"window{k}", [row(t, ">=", edges[k]), row(t, "<=", edges[k + 1])]) for k in (0, 2)]
    rows = [row(t, ">=", dice.choice(edges) + dice.nudge(CENT if places else 5))] if dice.chance() else []
    variable = Variable("t", now, now + span, below=dice.maybe_far(), above=dice.maybe_far())
    regret = dot(dice.decimals(len(wishes), 1, 3, 0), [square(t - wish) for wish in wishes])
    return Model([variable], regret, rows, [windows] if dice.chance(0.7) else [])


FAMILIES = (jobs, meeting)
