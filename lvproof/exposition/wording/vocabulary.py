"""What the author wrote, indexed by value, so that a derived expression can be put the same way."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass

from sympy import Add, Expr, Symbol

from lvproof.exposition.wording.per_capita import per_capita
from lvproof.kernel import terms
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.claims import Always, Equilibria, Eventually, Holds, Invariant, Model
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import FALSE, Atom, Formula, conjuncts, defined
from lvproof.kernel.meaning import Meaning, mentions
from lvproof.kernel.terms import Abbreviation, Binary, Comparison, Name, Term
from lvproof.language.source import Block, Definition


@dataclass(frozen=True)
class Vocabulary:
    """`abbreviations` are the uses of `let`s, and `phrases` all other terms without a
    derivative."""

    abbreviations: dict[Expr, Term]
    phrases: dict[Expr, Term]
    comparisons: dict[Formula, Comparison]


def vocabulary_of(
    block: Block,
    definitions: Sequence[Definition],
    fixed: Mapping[Symbol, Expr],
    others: Sequence[Block] = (),
) -> Vocabulary:
    """`fixed` has the parameters of a counterexample, which keep those values in its proof."""
    claim, model = block.claim, block.claim.model
    try:
        meaning = Meaning(tuple(map(Symbol, model.variables)), model.rates, dict(fixed))
    except Rejected:
        return Vocabulary({}, {}, {})
    own = claim.statement, claim.assumptions, claim.region, claim.constraint, block.hints
    # The hypotheses of the other blocks show how the author spells a product such as g*a.
    spellings = tuple(b.claim.assumptions for b in others if not b.claim.parameters)
    nodes = list(_nodes((own, model, tuple(plain_uses(definitions, model)), spellings)))
    # A hypothesis, a point or a matrix is defined as a whole; a part of a formula need not be.
    is_formula = isinstance(claim.statement, Holds | Always | Invariant | Equilibria | Eventually)
    whole = tuple(_conjoined(claim.assumptions)), () if is_formula else claim.statement
    vouched_for = {id(node) for node in _nodes(whole)}
    abbreviations: dict[Expr, Term] = {}
    phrases: dict[Expr, Term] = {}
    comparisons: dict[Formula, Comparison] = {}
    for node in nodes:
        if isinstance(node, Comparison):
            for atom, link in _links(meaning, node):
                comparisons.setdefault(atom, link)
        elif (value := _value(meaning, node)) is None or value.is_Atom or (-value).is_Atom:
            continue
        elif isinstance(node, Abbreviation):
            for form in _forms(value, is_defined=id(node) in vouched_for):
                abbreviations.setdefault(form, node)
        elif not mentions(node, (terms.Rate, terms.Partial)) and not _uses(node, fixed):
            phrases.setdefault(value, node)
    if not fixed:
        for value, term in _growth_rates(meaning, model):
            phrases.setdefault(value, term)
    return Vocabulary(abbreviations, phrases, comparisons)


def terms_of(item: object) -> Iterator[Term]:
    return (node for node in _nodes(item) if not isinstance(node, Comparison))


def _growth_rates(meaning: Meaning, model: Model) -> Iterator[tuple[Expr, Term]]:
    """Proofs of positivity put these over one denominator, which hides what they are."""
    for variable, rate in zip(model.variables, model.rates, strict=True):
        growth = per_capita(rate, variable)
        for term in () if growth is None else (growth, Binary("*", Name(variable), growth)):
            value = _value(meaning, term)
            if value is not None and (factored := _factored(value)).has(Add):
                yield factored, term


def _nodes(item: object) -> Iterator[Term | Comparison]:
    """Every term and comparison in a claim, or in any part of one."""
    waiting, seen = [item], set()
    while waiting:
        current = waiting.pop()
        if id(current) in seen:
            continue
        seen.add(id(current))
        if isinstance(current, Term | Comparison):
            yield current
        if isinstance(current, tuple):
            waiting += reversed(current)
        elif is_dataclass(current):
            waiting += [getattr(current, field.name) for field in reversed(fields(current))]


def _uses(term: Term, symbols: Mapping[Symbol, Expr]) -> bool:
    return any(isinstance(node, Name) and Symbol(node.name) in symbols for node in _nodes(term))


def plain_uses(definitions: Sequence[Definition], model: Model) -> Iterator[Term]:
    """Each `let` whose arguments, if any, are named after state variables, applied to those."""
    for definition in definitions:
        if set(definition.arguments) <= set(model.variables):
            arguments = tuple(map(Name, definition.arguments))
            yield Abbreviation(definition.name, arguments, definition.body)


def _conjoined(conditions: Iterable[terms.Condition]) -> Iterator[Comparison]:
    for condition in conditions:
        if isinstance(condition, Comparison):
            yield condition
        elif isinstance(condition, terms.Conjunction):
            yield from _conjoined(condition.parts)


def _value(meaning: Meaning, term: Term) -> Expr | None:
    try:
        value = meaning.value(term)
    except Rejected:
        return None  # It is complex, or too large for the kernel.
    return None if value.defined.sure == FALSE else value.expression


def _factored(value: Expr) -> Expr:
    try:
        return tidy(value)
    except Rejected:
        return value


def _forms(value: Expr, *, is_defined: bool) -> list[Expr]:
    """The value, and its factored form unless that may be defined where the value is not."""
    factored = _factored(value)
    same_domain = is_defined or set(conjuncts(defined(value))) <= set(conjuncts(defined(factored)))
    return [value, factored] if same_domain and not factored.is_Atom else [value]


def _links(meaning: Meaning, comparison: Comparison) -> Iterator[tuple[Atom, Comparison]]:
    sides = comparison.terms
    for left, relation, right in zip(sides, comparison.relations, sides[1:], strict=False):
        first, second = _value(meaning, left), _value(meaning, right)
        if first is not None and second is not None:
            yield Atom(first, relation, second), Comparison((left, right), (relation,))
