"""A statement about an equilibrium, with names in place of its coordinates."""

from __future__ import annotations

from copy import copy
from dataclasses import replace

from sympy import Symbol

from lvproof.kernel import claims
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import Formula, both, symbols_in
from lvproof.kernel.meaning import exactly
from lvproof.kernel.system import System
from lvproof.kernel.terms import Name


def with_names(system: System, names: tuple[str, ...], kept: Formula) -> System:
    """The names are new parameters, and an empty one leaves its coordinate as it is.

    All that is assumed is `kept`, and that the point is an equilibrium.
    """
    statement, new = system.claim.statement, tuple(filter(None, names))
    if not isinstance(statement, claims.Stability) or len(names) != len(statement.point):
        raise Rejected("each coordinate of a point needs one name")
    symbols = tuple(map(Symbol, new))
    if len(system.declared | set(symbols)) != len(system.declared) + len(symbols):
        raise Rejected("a name is not new")
    if not all(name.isidentifier() for name in new):
        raise Rejected("a name is not made of letters and digits")
    point = tuple(Name(n) if n else own for n, own in zip(names, statement.point, strict=True))
    other = copy(system)
    other.__dict__.pop("origin", None)
    other.claim = replace(
        system.claim,
        statement=replace(statement, point=point),
        parameters=system.claim.parameters + new,
    )
    other.parameters, other.declared = system.parameters + symbols, system.declared | set(symbols)
    if not symbols_in(kept) <= set(other.parameters):
        raise Rejected("an assumption is not about the parameters")
    other.assumptions = exactly(both(kept, other.equilibrium(point)[1].sure))
    return other
