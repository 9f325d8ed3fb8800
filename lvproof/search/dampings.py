"""Bounds the solutions of a Liénard equation whose damping is positive far out."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

import sympy
from sympy import S

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.oscillators import Damped, Oscillator
from lvproof.search.flows.builder import Builder
from lvproof.search.flows.expressions import distinct, factors
from lvproof.search.flows.guesses.equilibria import roots


def by_damping(builder: Builder) -> bool:
    return any(map(builder.attempt, _dampings(builder)))


def _dampings(builder: Builder) -> Iterator[Damped]:
    system = builder.system
    for place in (0, 1):
        with suppress(Rejected):
            own = Oscillator(system, place)
            if own.h == 0 and not system.is_constant(own.f):
                yield from (Damped(place, S(size)) for size in (2, 4, 16, 256))
                zeros = (roots(p, own.x) for e in (own.f, own.g) for p in factors(system, e))
                squares = distinct(tidy(root**2) for root in chain(*zeros))
                yield Damped(place, 1 + sympy.Add(*squares))
                yield Damped(place, 2 + sympy.Add(*(square**2 for square in squares)))
