"""Names an equilibrium's coordinates, so that no lemma has to multiply their closed forms out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from itertools import islice
from typing import Any, TypeVar

from sympy import Symbol

from lvproof.kernel import claims
from lvproof.kernel.flows.symbolic import with_names
from lvproof.kernel.formulas import (
    Atom,
    Formula,
    all_of,
    at,
    both,
    closure,
    compare,
    conjuncts,
    symbols_in,
)
from lvproof.kernel.functions import Ln
from lvproof.kernel.system import Vector
from lvproof.kernel.terms import Abbreviation, Name, Relation, Term
from lvproof.search.trial import Trial

Written = TypeVar("Written")
# Closed forms with fewer operations than this, all told, are no burden.
FEW_OPERATIONS = 14
_ORDERS: tuple[Relation, ...] = ("<", ">", "<=")


def is_worth_naming(trial: Trial) -> bool:
    statement = trial.system.claim.statement
    if not isinstance(statement, claims.Stability):
        return False
    point = [p for p in trial.system.point(statement.point)[0] if p.free_symbols]
    return len(point) > 1 and sum(p.count_ops() for p in point) > FEW_OPERATIONS


def is_better_named(trial: Trial) -> bool:
    """In few variables a closed form is cheap and says more, but for a Volterra function."""
    if (kind := getattr(trial.system.claim.statement, "kind", "")) == "unstable":
        return False  # One small factor of the characteristic polynomial mostly shows that.
    is_global = kind == "globally stable"
    return len(trial.system.variables) > 3 - is_global or (
        is_global and any(h.has(Ln) for h in trial.functions)
    )


def _invasions(trial: Trial, point: Vector, named: Vector) -> Iterator[Formula]:
    """The sign of each absent variable's own rate of growth, in the names."""
    system = trial.system
    for place, row in enumerate(system.jacobian):
        rate, value = (at(row[place], system.place(own)) for own in (named, point))
        if point[place] == 0 and not symbols_in(rate) <= system.declared:
            relations = (
                r for r in _ORDERS if trial.knows(system.assumptions.possible, compare(value, r))
            )
            yield from (compare(rate, relation) for relation in islice(relations, 1))


def naming(trial: Trial, statement: claims.Stability) -> tuple[tuple[str, ...], Formula]:
    """A name for each positive coordinate, and the assumptions that the names do not imply."""
    system, given = trial.system, trial.system.assumptions.possible
    point, names = system.point(statement.point)[0], list[str]()
    for x, written, value in zip(system.variables, statement.point, point, strict=True):
        is_let = isinstance(written, Abbreviation) and not written.arguments
        stem = written.name if isinstance(written, Abbreviation) and is_let else f"{x.name}_e"
        is_named = not value.is_Atom and trial.knows(given, compare(value, ">"))
        taken = map(Symbol, filter(None, names))
        names.append(system.fresh(stem, 1, taken)[0].name if is_named else "")
    named = tuple(Symbol(name) if name else p for name, p in zip(names, point, strict=True))
    plain = [p for p in conjuncts(given) if _is_a_range(p)]
    signs = (compare(Symbol(name), ">") for name in names if name)
    # A total that the region fixes may be all that singles the point out.
    region = conjuncts(system.true_at(closure(system.region.possible, system.state), named))
    kept = both(*plain, *signs, *_invasions(trial, point, named))
    known = with_names(system, tuple(names), kept).assumptions.sure
    levels = (p for p in region if isinstance(p, Atom) and p.relation == "=")
    kept = both(kept, *(level for level in levels if not trial.knows(known, level)))
    known = with_names(system, tuple(names), kept).assumptions.sure
    rest = [part for part in conjuncts(given) if not trial.knows(known, part)]
    return tuple(names), both(kept, all_of(rest))


def _is_a_range(formula: Formula) -> bool:
    is_order = isinstance(formula, Atom) and formula.relation != "!="
    return is_order and formula.left.is_Atom and formula.right.is_Atom  # type: ignore[union-attr]


def renamed(item: Written, statement: claims.Stability, names: tuple[str, ...]) -> Written:
    """With each name in place of its coordinate, wherever that is written."""
    pairs = zip(statement.point, names, strict=True)
    found: Written = _replaced(item, {term: Name(name) for term, name in pairs if name}, {})
    return found


def _replaced(item: Any, names: Mapping[Term, Term], done: dict[int, Any]) -> Any:
    if isinstance(item, tuple):
        return tuple(_replaced(part, names, done) for part in item)
    if not is_dataclass(item) or isinstance(item, type):
        return item
    # By identity, since abbreviations share their parts.
    if id(item) not in done:
        name = next((name for term, name in names.items() if term == item), None)
        parts = ((f.name, getattr(item, f.name)) for f in fields(item))
        done[id(item)] = name or replace(item, **{k: _replaced(v, names, done) for k, v in parts})
    return done[id(item)]
