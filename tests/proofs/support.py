"""Proofs as lists of records, and attempts to prove too much."""

import contextlib
import gzip
import json

from gdpcheck.program import Program
from gdpcheck.proof import verify
from gdpcli.certifying.tree import Tree
from gdpcli.certifying.writer import Writer, approximate
from gdpcli.limits import Limits, Stop
from gdpcli.options import Options
from gdpcli.reading import read_problem


def records_of(path):
    return [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()]


def store(records, path):
    path.write_bytes(gzip.compress("".join(json.dumps(each) + "\n" for each in records).encode(), 1))
    return path


def checked(source, proof):
    problem = read_problem(source)
    return verify(problem.model, proof, Options().updated(problem.options))


def overreach(document, cutoff, nodes=40):
    """The bound, of the minimised objective, that the rules yield when a search aims beyond the optimum."""
    writer, counts = Writer(Program(read_problem(document).model), len), iter(range(nodes))

    def tick(_):
        if next(counts, None) is None:
            raise Stop("node_limit", "")

    with contextlib.suppress(Stop):
        Tree(writer, Limits(), tick).refute(cutoff)
    return approximate(writer.state.bound())
