"""What a step can conclude, use or suppose. A subclass implies its parent.

A solution x(t) lives on [0, T), and ω is its ω-limit set.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from sympy import Expr

from lvproof.kernel.formulas import Formula


@dataclass(frozen=True)
class Fact:
    pass


@dataclass(frozen=True)
class Holding(Fact):
    formula: Formula


class Given(Holding):
    """It holds of the constants."""


class Initially(Holding):
    """It holds of x(0)."""


class Restarted(Initially):
    """Time is counted from a later moment, of which nothing else is known than this."""


class Throughout(Holding):
    """It holds of each x(t)."""


class Nearby(Holding):
    """It holds on a closed set that contains the solution, or on a ball around the point."""


class InTheLimit(Holding):
    """It holds on ω."""


@dataclass(frozen=True)
class Quantity(Fact):
    expression: Expr


class Above(Quantity):
    """It is defined and bounded above along the solution."""


class Falls(Quantity):
    """It is defined from some time on, and tends to −∞ as t → ∞."""


class Vanishes(Quantity):
    """It is defined from some time on, and tends to 0 as t → ∞."""


class Level(Quantity):
    """It has one value on ω, wherever it is defined there."""


class Interval(Fact):
    """The times spoken of are an interval that begins at 0. Without this, they are any set."""


class Maximal(Interval):
    """The solution cannot be continued."""


class Ends(Maximal):
    """T < ∞."""


class Forever(Maximal):
    """T = ∞."""


class Settled(Forever):
    """The solution is bounded, and through each point of ω runs one that stays in ω both ways."""


class Recurrent(Settled):
    """The solution is periodic or constant."""


class OneOrbit(Fact):
    """ω is one periodic orbit or one equilibrium."""


class Uniform(Fact):
    """What holds throughout may not depend on where the solution started."""


class Absurd(Fact):
    """There is no such solution."""


class Counts(NamedTuple):
    stable: int
    unstable: int
    center: int


@dataclass(frozen=True)
class Spectrum(Fact):
    """In this case, so many eigenvalues have negative, positive and zero real part."""

    case: Formula
    counts: Counts
