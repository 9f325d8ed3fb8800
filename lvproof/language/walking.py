"""Goes through the parts of written terms and conditions."""

from __future__ import annotations

from collections.abc import Iterator

from lvproof.kernel import terms
from lvproof.kernel.meaning import operands


def terms_in(condition: terms.Condition) -> Iterator[terms.Term]:
    """The sides of every comparison."""
    match condition:
        case terms.Comparison(sides):
            yield from sides
        case terms.Negation(operand):
            yield from terms_in(operand)
        case terms.Implication(premise, conclusion):
            yield from terms_in(premise)
            yield from terms_in(conclusion)
        case terms.Conjunction(parts) | terms.Disjunction(parts):
            for part in parts:
                yield from terms_in(part)


def subterms(term: terms.Term) -> Iterator[terms.Term]:
    """Innermost first."""
    for operand in operands(term):
        yield from subterms(operand)
    yield term
