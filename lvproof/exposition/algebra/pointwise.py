"""Statements about the states of the region, or about the linearisation at one point."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy
from sympy import Expr, S

from lvproof.exposition.algebra import matrices
from lvproof.exposition.algebra.conditions import equations_behind, shown, simplest, since
from lvproof.exposition.algebra.rates import chain_rule, rate_sign, stated_rates
from lvproof.exposition.algebra.readings import LONGEST_SHOWN, best_reading
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.algebra.slopes import by_slopes
from lvproof.exposition.setting import Setting, written_point
from lvproof.exposition.wording.naming import factors_of
from lvproof.exposition.wording.notation import MIRRORED, ZERO, equal, size
from lvproof.exposition.wording.phrases import (
    NOTHING,
    Item,
    joined,
    paragraph,
    say,
    sentence,
    series,
)
from lvproof.kernel import claims, terms
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.complex_values import Complex, complex_value
from lvproof.kernel.formulas import TRUE, Formula, all_of, at, both, compare, conjuncts, negate
from lvproof.kernel.meaning import mentions, operands
from lvproof.kernel.pointwise import Pointwise
from lvproof.kernel.terms import Binary, Comparison, Condition, Partial, Rate, Relation, Term
from lvproof.language.sentences import Coordinates, Sentence
from lvproof.language.trees import split_sign
from lvproof.language.walking import terms_in


def pointwise(setting: Setting, statement: Pointwise) -> list[Sentence]:
    system = setting.system
    given = system.assumptions.possible
    if isinstance(statement, claims.Holds):
        unpacked = _unpacked(setting, given, terms.Conjunction(system.claim.region))
        return [
            *unpacked,
            *_holds(setting, both(given, system.region.possible), statement.condition),
        ]
    if isinstance(statement, claims.Equilibrium):
        return [substituted(setting, given)]
    if isinstance(statement, claims.Jacobian):
        return _jacobian(setting, given, statement)
    matrix, opening = matrices.jacobian(setting, given)
    if isinstance(statement, claims.Eigenvector):
        return [
            opening,
            sentence(
                "It takes the vector, which is not 0, to {}.",
                image(setting, given, matrix, statement),
            ),
            sentence("That is {} times the vector.", statement.value),
        ]
    if all(len(block) == 1 for block in matrices.blocks_of(matrix)):
        return [opening, matrices.triangular(matrix)]
    whole = setting.term(matrices.polynomial(setting, given, matrix))
    return [
        opening,
        sentence("Its characteristic polynomial is {}, which has the stated roots.", whole),
    ]


def substituted(setting: Setting, given: Formula) -> Sentence:
    system, place = setting.system, setting.system.place(setting.point or ())
    rates = [at(rate, place) for rate in system.field]
    sources = [
        s
        for rate in rates
        for s in equations_behind(setting, given, compare(setting.notation.value(rate), "="))
    ]
    left = [rate for rate in rates if rate != 0 and setting.naming.size(rate) <= LONGEST_SHOWN]
    if len(left) < sum(rate != 0 for rate in rates) or not left:
        return sentence(
            "Substituting the point makes each right-hand side 0{}.", since(setting, given, sources)
        )
    text = "At the point the field is {}, which simplifies to 0{}."
    return sentence(text, setting.notation.written(tuple(rates)), since(setting, given, sources))


def image(
    setting: Setting,
    given: Formula,
    matrix: tuple[tuple[Expr, ...], ...],
    statement: claims.Eigenvector,
) -> Coordinates:
    vector = [complex_value(setting.system.meaning, term)[0] for term in statement.vector]
    found = []
    for row in matrix:
        total = sum((Complex(e) * v for e, v in zip(row, vector, strict=True)), Complex(S.Zero))
        real, imaginary = (
            simplest(setting, given, side)[0] for side in (total.real, total.imaginary)
        )
        found.append(setting.term(real + sympy.I * imaginary))
    return Coordinates(tuple(found))


def _jacobian(setting: Setting, given: Formula, statement: claims.Jacobian) -> list[Sentence]:
    system = setting.system
    if statement.point is None:
        return [
            sentence(
                "Differentiate each right-hand side by {} in turn.",
                setting.listed(system.variables),
            )
        ]
    general = (
        r
        for r, cited in setting.applicable(given, claims.Jacobian)
        if written_point(cited.statement) is None and not cited.system.claim.region
    )
    if (reference := next(general, None)) is not None:
        return [sentence("Put the point into the Jacobian of {}, and simplify.", reference)]
    rows = setting.notation.rows([map(setting.naming.plainest, row) for row in system.jacobian])
    return [
        sentence("The Jacobian of the field is {}.", rows),
        sentence("Put in the point, and simplify."),
    ]


def _holds(setting: Setting, known: Formula, condition: Condition) -> list[Sentence]:
    meaning = setting.system.meaning
    match condition:
        case terms.Conjunction(parts) if len(parts) > 1 and all(
            _only_expands(setting, known, p) for p in parts
        ):
            return [
                sentence(
                    "Put the model's right-hand sides for the derivatives, and multiply "
                    "out: in each equation the two sides agree."
                )
            ]
        case terms.Conjunction(parts):
            return list(_each(setting, known, parts))
        case terms.Implication(premise, conclusion):
            inside = both(known, meaning.truth(premise).sure)
            unpacked = list(_unpacked(setting, known, premise))
            if (
                not unpacked
                and isinstance(conclusion, Comparison)
                and len(conclusion.relations) == 1
                and "=" not in conclusion.relations
            ):
                left, right = conclusion.terms
                quiet = setting.quiet_about(meaning.truth(premise).sure)
                return _link(
                    quiet, inside, left, conclusion.relations[0], right, say("If {}, then", premise)
                )
            return paragraph(
                [sentence("Let {}.", premise), *unpacked, *_holds(setting, inside, conclusion)]
            )
        case terms.Disjunction((*others, last)):
            unless = others[0] if len(others) == 1 else terms.Disjunction(tuple(others))
            inside = both(known, negate(meaning.truth(unless).sure))
            return [sentence("Suppose that {} fails.", unless), *_holds(setting, inside, last)]
        case Comparison(sides, relations):
            if set(relations) == {"="}:
                return _identity(setting, known, sides)
            links = zip(sides, relations, sides[1:], strict=False)
            return [said for link in links for said in _link(setting, known, *link)]
    return [
        sentence("Exact computation finds no state at which {} fails.", condition, by="computation")
    ]


def _each(setting: Setting, known: Formula, parts: Sequence[Condition]) -> Iterator[Sentence]:
    """An assumption that has just been the reason for one sign is not repeated for the next."""
    given, assumed = TRUE, conjuncts(setting.system.assumptions.possible)
    for part in parts:
        is_sign = isinstance(part, Comparison) and "=" not in part.relations
        said = _holds(setting.quiet_about(given) if is_sign else setting, known, part)
        asserted = (p for s in said for own in s.asserts for p in conjuncts(own.formula))
        given = both(given, *(p for p in asserted if p in assumed)) if is_sign else TRUE
        yield from said


def _only_expands(setting: Setting, known: Formula, condition: Condition) -> bool:
    """Whether it is an identity in the rates of single variables."""
    if not isinstance(condition, Comparison) or set(condition.relations) != {"="}:
        return False
    rates = _derivatives(condition)
    are_plain = all(isinstance(d, Rate) and isinstance(d.operand, terms.Name) for d in rates)
    goal = setting.system.meaning.truth(condition).sure
    return bool(rates) and are_plain and not equations_behind(setting, known, goal)


def _derivatives(condition: Condition) -> list[Term]:
    """The outermost ones."""

    def walk(term: Term) -> Iterator[Term]:
        if isinstance(term, Rate | Partial):
            yield term
        elif not isinstance(term, terms.Abbreviation) or mentions(term, (Rate, Partial)):
            for part in operands(term):
                yield from walk(part)

    return list(dict.fromkeys(found for side in terms_in(condition) for found in walk(side)))


def _values(setting: Setting, known: Formula, derivatives: list[Term]) -> Sentence:
    found, used = [], []
    for term in derivatives:
        form, equations = simplest(setting, known, setting.system.meaning.value(term).expression)
        found.append(setting.chain(known, term, ("=", form)))
        used += equations
    return say("{}{}", series(found), since(setting, known, used)) if found else NOTHING


def _unpacked(setting: Setting, known: Formula, premise: Condition) -> Iterator[Sentence]:
    """What the derivatives in a premise are, each with the equations before it in use."""
    values = []
    for part in premise.parts if isinstance(premise, terms.Conjunction) else (premise,):
        values.append(_values(setting, known, _derivatives(part)))
        known = both(known, setting.system.meaning.truth(part).sure)
    if (found := joined(values, ", and ")).text:
        yield sentence("Here {}.", found)


def _identity(setting: Setting, known: Formula, sides: tuple[Term, ...]) -> list[Sentence]:
    meaning = setting.system.meaning
    sides = sides if isinstance(sides[0], Rate) or not isinstance(sides[-1], Rate) else sides[::-1]
    first, last = sides[0], sides[-1]
    values = [meaning.value(side).expression for side in sides]
    used = equations_behind(setting, known, all_of(compare(values[0], "=", v) for v in values[1:]))
    needed = since(setting, known, used)
    if isinstance(first, Rate) and not mentions(first.operand, (Rate, Partial)):
        function = meaning.value(first.operand).expression
        if isinstance(first.operand, terms.Name):
            return [
                sentence(
                    "By its equation, {}{}.",
                    setting.chain(known, first, ("=", chain_rule(setting, function)), ("=", last)),
                    needed,
                )
            ]
        if by_factors := _by_factors(setting, known, function, first, last):
            return by_factors
        general = setting.naming.plainest(setting.system.rate(function))
        between: list[tuple[Relation, Term | Expr]] = [("=", general)]
        between *= bool(needed.text and setting.naming.size(general) <= LONGEST_SHOWN)
        for reference, found in stated_rates(setting, known, function):
            if set(found.relations) == {"="}:
                return [
                    sentence(
                        "By {}, {}{}.",
                        reference,
                        setting.chain(known, first, ("=", found.terms[-1]), ("=", last)),
                        needed,
                    )
                ]
        links: list[tuple[Relation, Term | Expr]] = [
            ("=", chain_rule(setting, function)),
            *between,
            ("=", last),
        ]
        return [sentence("By the chain rule, {}{}.", setting.chain(known, first, *links), needed)]
    said = []
    derivatives = _derivatives(equal(*sides))
    if derivatives == [first]:
        return [
            sentence(
                "Differentiating, {}{}.",
                setting.chain(known, first, ("=", setting.naming.plainest(values[0])), ("=", last)),
                needed,
            )
        ]
    if derivatives:
        said.append(sentence("Here {}.", _values(setting, known, derivatives)))
    common = simplest(setting, known, values[-1])[0]
    if setting.naming.size(common) > LONGEST_SHOWN:
        return [
            *said,
            sentence("Over a common denominator the sides expand to the same{}.", needed),
        ]
    if isinstance(first, terms.Name) and used:
        solved = setting.formula(known, shown(setting, all_of(used)))
        return [
            *said,
            sentence(
                "Solving {} for {} gives {}.",
                solved,
                first,
                setting.chain(known, first, ("=", last)),
            ),
        ]
    if len(sides) == 2 and last in (ZERO, setting.term(common)):
        return [
            *said,
            sentence(
                "Substituting and simplifying, {}{}.",
                setting.chain(known, first, ("=", last)),
                needed,
            ),
        ]
    return [*said, sentence("Each side simplifies to {}{}.", setting.term(common), needed)]


def _by_factors(
    setting: Setting, known: Formula, function: Expr, rate: Rate, last: Term
) -> list[Sentence]:
    """For a product of three factors or more, each with a rate that is a multiple of it."""
    naming, notation, system = setting.naming, setting.notation, setting.system
    powers = {b: k for b, k in factors_of(function)[1].items() if not system.is_constant(b)}
    growth = {base: tidy(system.rate(base) / base) for base in powers}
    if len(powers) < 3 or not all(g.is_polynomial(*system.variables) for g in growth.values()):
        return []
    brackets = {base: notation.bracket(naming.grouped(g)) for base, g in growth.items()}
    rates = (
        setting.chain(known, Rate(setting.term(base)), ("=", notation.bracket(base) * g))
        for base, g in sorted(
            brackets.items(), key=lambda pair: (naming.size(pair[0]), str(pair[0]))
        )
    )
    total = naming.grouped(sympy.Add(*(k * growth[base] for base, k in powers.items())))
    whole = notation.stand_in(rate.operand, function) * notation.bracket(total)
    text = "The growth rates per head, each times its exponent, add up to {}. So {}."
    between = whole if naming.size(whole) < size(last) else last
    ending = setting.chain(known, rate, ("=", between), ("=", last))
    used = equations_behind(
        setting, known, compare(notation.value(whole), "=", system.meaning.value(last).expression)
    )
    return [
        sentence("We have {}.", series(rates)),
        sentence(text, setting.term(total), say("{}{}", ending, since(setting, known, used))),
    ]


def _link(
    setting: Setting,
    known: Formula,
    left: Term,
    relation: Relation,
    right: Term,
    lead: Item = "We have",
) -> list[Sentence]:
    if relation == "=":
        return _identity(setting, known, (left, right))
    if left == ZERO or (relation in ("<", "<=") and right != ZERO):
        left, relation, right = right, MIRRORED[relation], left
    meaning, naming = setting.system.meaning, setting.naming
    known = both(known, *(meaning.value(side).defined.sure for side in (left, right)))
    if isinstance(left, Rate) and right == ZERO and not mentions(left.operand, (Rate, Partial)):
        function = meaning.value(left.operand).expression
        return [
            sentence("{} {}.", lead, rate_sign(setting, known, function, left.operand, relation)[0])
        ]
    said = []
    if right != ZERO or not isinstance(left, Rate | Partial):
        inner = _derivatives(Comparison((left, right), (relation,)))
        long = [d for d in inner if not (isinstance(d, Rate) and isinstance(d.operand, terms.Name))]
        said += [sentence("Here {}.", _values(setting, known, long))] * bool(long)
    sign, other = split_sign(right)
    gap = left if right == ZERO else Binary("-" if sign == "+" else "+", left, other)
    reading = best_reading(setting, known, naming.kept(gap), relation)
    if (reading is None) and (calculus := by_slopes(setting, known, gap, relation)):
        return calculus
    return [
        *said,
        sentence("{} {}.", lead, signed(setting, known, naming.kept(gap), relation, gap)),
    ]
