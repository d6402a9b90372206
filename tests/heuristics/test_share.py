"""The heuristics' share of the work."""

import math

from gdpcli.heuristics.share import Share
from gdpcli.scheduling import EMPHASES, Effort


def share_after(work, best, bound_at, focus="balanced"):
    """Of heuristics that take all that they are allowed, and find nothing."""
    share = Share(effort := Effort(emphasis=EMPHASES[focus]))
    while effort.work < work:
        effort.work += (step := work // 1000)
        share.spent += step * share.allows(best, bound_at(effort.work / work))
    return share.spent / work


def test_it_is_most_of_the_work_while_there_is_no_point():
    assert share_after(2 * 10**6, math.inf, lambda _: 0) > 0.75


def test_the_tree_gets_the_larger_part_once_they_have_long_found_none():
    assert 0.4 < share_after(10**7, math.inf, lambda _: 0) < 0.5


def test_it_is_larger_where_the_bound_stalls_than_where_it_closes_the_gap():
    stalled, closing = share_after(10**7, 100, lambda _: 50), share_after(10**7, 100, lambda done: 99 * done)
    assert stalled > 0.35 > 0.2 > closing


def test_it_falls_again_in_a_long_search_in_which_they_find_nothing():
    assert share_after(10**9, 100, lambda _: 50) < 0.15


def test_the_focus_moves_it_both_ways():
    shares = [share_after(10**7, 100, lambda _: 50, focus) for focus in ("bound", "balanced", "points")]
    assert shares[0] < 0.04 < shares[1] < 0.7 < shares[2]


def test_a_focus_on_the_bound_still_seeks_a_first_point():
    assert share_after(2 * 10**6, math.inf, lambda _: 0, "bound") > 0.75
