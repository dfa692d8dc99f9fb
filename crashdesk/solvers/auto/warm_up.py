"""Compiling the engine's kernels, or loading them from the cache, by using each once."""

from fractions import Fraction
from functools import cache
from random import Random

import numpy as np

from crashdesk.solvers.auto import beam
from crashdesk.solvers.auto.anneal import Annealer
from crashdesk.solvers.auto.graph import Arc, EventGraph
from crashdesk.solvers.auto.price import priced
from crashdesk.solvers.auto.relax import relax
from crashdesk.solvers.auto.stopping import never
from crashdesk.solvers.auto.triangles import Triangles


@cache
def warm_up() -> None:
    graph = EventGraph([Arc(0, 1, 1), Arc(1, 2, 1)], (), 2, 1, Fraction(1), 0, ())
    relaxation = relax(priced(graph, [(0, 0), (4, 4)]), never)
    assert relaxation is not None
    Annealer(relaxation, np.ones(3, bool)).run(relaxation.times, 1, 1, 0, never)
    triangles = Triangles(relaxation, range(3), 100, 2, Random(0))
    triangles.tighten(never)
    triangles.fit_windows()
    beam.search(triangles, 2, never)
