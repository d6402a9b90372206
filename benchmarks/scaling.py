"""Simulate one search on more workers than this machine has. No figure of its table is a measurement.

Two things are measured: the tree of a run on one process, with each node's time, and the coordinator's
processor time in a run with two workers. The coordinator's rules are then played on the recorded tree,
so the simulation knows nothing of a network, or of a tree that grows when its order changes.
"""

import argparse
import heapq
from dataclasses import dataclass, field
from itertools import count
from time import perf_counter, process_time
from unittest.mock import patch

import gdpcli
from gdpcli.search import pipeline
from gdpcli.search.parallel import coordinator
from gdpcli.search.parallel.coordinator import Coordinator
from gdpcli.search.policies.auto import Auto
from gdpcli.search.tree import Tree

SECONDS_PER_WORK = 1e-6
ENVELOPE = 20
"""A task with no nodes is taken to cost the coordinator as much as this many nodes."""


@dataclass(order=True)
class Recorded:
    turn: int = -1
    """When the real search processed it; -1 if it never did."""
    seconds: float = field(default=0.0, compare=False)
    children: list = field(default_factory=list, compare=False)


def record_tree(file, settings):
    records, turns, process, branch = {}, count(), Tree.process, Auto.branch

    def record_of(node):
        return records.setdefault(id(node), (node, Recorded()))[1]

    def timed(tree, node):
        record, began = record_of(node), perf_counter()
        process(tree, node)
        record.turn, record.seconds = next(turns), perf_counter() - began

    def noted(policy, node):
        children = branch(policy, node)
        record_of(node).children = [record_of(child) for child in children]
        return children

    with patch.object(Tree, "process", timed), patch.object(Auto, "branch", noted):
        result = gdpcli.solve(file, set=settings)
    return next(iter(records.values()))[1], result


def cost_of_a_node(file, settings):
    """The coordinator's processor time for each node that it sends or receives, and for a task."""
    moved, seconds, absorb, search = [], [], Coordinator.absorb, Coordinator.search

    def counted(self, report):
        sent = sum(len(task.open_nodes) for task, _ in self.running.values()) / len(self.running)
        moved.append(ENVELOPE + sent + len(report.open_nodes))
        absorb(self, report)

    def timed(self):
        began = process_time()
        search(self)
        seconds.append(process_time() - began)

    with patch.multiple(Coordinator, absorb=counted, search=timed), patch.object(pipeline, "ALONE", 0):
        gdpcli.solve(file, set=settings, threads=2)
    return seconds[0] / sum(moved), seconds[0] / len(moved)


def perform(nodes, budget):
    """The seconds that a task takes, and the nodes that it leaves."""
    spent = 0.0
    heapq.heapify(nodes)
    while nodes and spent < budget:
        node = heapq.heappop(nodes)
        spent += node.seconds
        for child in node.children:
            if child.turn >= 0:
                heapq.heappush(nodes, child)
    return spent, nodes


def simulate(root, workers, node_cost):
    """The seconds of the tree, and those for which the coordinator is busy."""
    now, waiting = perform([root], pipeline.ALONE * SECONDS_PER_WORK)
    running, order, busy, batch = [], count(), 0.0, 4.0
    while waiting or running:
        while waiting and len(running) < workers:
            free = workers - len(running)
            taken = [
                heapq.heappop(waiting) for _ in range(max(1, int(min(batch, len(waiting) / (free + 1)))))
            ]
            longest = coordinator.budget_after(now / SECONDS_PER_WORK)
            work = longest if len(waiting) >= free else coordinator.SHORT_WORK
            cost, is_full = node_cost * (ENVELOPE + len(taken)), len(taken) >= int(batch)
            now, busy = now + cost, busy + cost
            spent, left = perform(taken, work * SECONDS_PER_WORK)
            if is_full:
                batch = max(0.9 * batch, 2) if left else min(2 * batch, 1000)
            heapq.heappush(running, (now + spent, next(order), left))
        end, _, left = heapq.heappop(running)
        now, busy = max(now, end) + node_cost * len(left), busy + node_cost * len(left)
        for node in left:
            heapq.heappush(waiting, node)
    return now, busy


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", help="a problem that takes some seconds to prove")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    arguments = parser.parse_args()
    settings = dict(each.split("=") for each in arguments.set)
    root, result = record_tree(arguments.file, settings)
    node_cost, task_cost = cost_of_a_node(arguments.file, settings)
    alone, _ = perform([root], float("inf"))
    print(f"measured: {result.nodes} nodes in {result.seconds:.1f} s; the coordinator spends")
    print(f"{1e3 * task_cost:.1f} ms on a task, or {1e6 * node_cost:.0f} us on each node that it passes on")
    for workers in (2, 16, 64, 256):
        seconds, busy = simulate(root, workers, node_cost)
        speed_up = result.seconds / (result.seconds - alone + seconds)
        load = f"coordinator {busy / seconds:.0%} busy"
        print(f"simulated, {workers} workers: {speed_up:.1f} times as fast, {load}")


if __name__ == "__main__":
    main()
