"""Reads the matrix form of a Lotka-Volterra system: xi' = xi*(ri + Σ aij*xj)."""

from __future__ import annotations

from lvproof.kernel.terms import Name, Operator, Term
from lvproof.language.mathematics.measures import Builder, read_number
from lvproof.language.mathematics.scope import Scope, Usage
from lvproof.language.parsing.context import Document, Item, sized
from lvproof.language.parsing.outline import Group
from lvproof.language.trees import split_sign

LINES = ("species", "growth", "interactions")
COEFFICIENT = Usage("a coefficient")
ZERO, ONE = read_number("0", 0), read_number("1", 0)


def species_of(item: Item) -> list[tuple[str, int]]:
    """The names on a `species` line, each with its offset."""
    return [(token.text, token.start) for token in item.tokens[1:] if token.kind == "name"]


def read_community(document: Document, group: Group, scope: Scope) -> dict[str, Term]:
    """The rate of each species."""
    present = group.of_kind(*LINES)
    if not present:
        return {}
    if sorted(item.kind for item in present) != sorted(LINES):
        message = "the matrix form has one line each of `species`, `growth` and `interactions`"
        suggestion = "write `species x, y`, `growth (1, -1)` and `interactions [[0, -1], [1, 0]]`"
        document.log.report(present[-1].start, message, suggestion)
        return {}
    names, growth, interactions = (group.of_kind(kind)[0] for kind in LINES)
    species = tuple(name for name, _ in species_of(names))
    rates: list[Term] = []
    with document.reading(growth):
        entries = sized(growth.node.parts[0], species, "growth rate")
        rates = [document.term(entry, scope, COEFFICIENT) for entry in entries]
    with document.reading(interactions):
        rows = [
            [document.term(entry, scope, COEFFICIENT) for entry in sized(row, species, "column")]
            for row in sized(interactions.node.parts[0], species, "row")
        ]
        builder, offset = scope.lets.builder, interactions.start
        return {
            name: _rate(name, rate, dict(zip(species, row, strict=True)), builder, offset)
            for name, rate, row in zip(species, rates, rows, strict=False)
        }
    return {}


def _rate(name: str, growth: Term, row: dict[str, Term], builder: Builder, offset: int) -> Term:
    terms: list[tuple[Operator, Term]] = [] if growth == ZERO else [("+", growth)]
    for other, entry in row.items():
        sign, size = split_sign(entry)
        if size == ONE:
            terms.append((sign, Name(other)))
        elif size != ZERO:
            terms.append((sign, builder.binary("*", size, Name(other), offset)))
    return builder.binary("*", Name(name), builder.sum(terms, offset), offset) if terms else ZERO
