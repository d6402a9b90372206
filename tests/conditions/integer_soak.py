"""Solve many small models in the forms for integers, and judge each by enumeration.

Every other model is solved from its flat export. Those that fail are written out.
"""

import json
import sys
from dataclasses import replace

from gdpcli.exchange.formats.flat import flat_text
from gdpcli.limits import Limits
from gdpcli.model.conditions.rewriting import with_disjunctions
from gdpcli.reading import read_problem
from tests import soak
from tests.conditions.integer_generator import family_of, generate
from tests.conditions.soak import examined


def examine(seed, settings):
    instance = generate(seed)
    model = read_problem(instance.document).model
    if seed % 2:
        flat = read_problem(json.loads(flat_text(model, ".json"))).model.written
        model = with_disjunctions(replace(flat, expressions=()), Limits())  # they have other names there
    return examined(instance, model, settings)


def document(seed):
    return generate(seed).document


if __name__ == "__main__":
    sys.exit(soak.main(__doc__, examine, document, soak.FOLDER / "integer_forms", family_of))
