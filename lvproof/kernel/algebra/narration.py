"""Puts the moves of a refutation into words. No verdict depends on this module."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext

import sympy
from sympy import Expr

from lvproof.kernel.algebra.axioms import Bound, Means, read_quotient
from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.display import show, show_literal, show_powers, show_ratio
from lvproof.kernel.algebra.moves import Exclude, Introduce, Rewrite, Sum
from lvproof.kernel.algebra.nodes import NONNEGATIVE, Every, Literal, Node, Some
from lvproof.kernel.algebra.ratio import Ratio, coefficients
from lvproof.kernel.algebra.ring import Factor
from lvproof.kernel.derivation import Account, Equalities, listing
from lvproof.kernel.formulas import RELATION, Atom, Formula, both

LAWS = {
    "log tangent": "For u > 0, ln u ≤ u − 1, with equality only at u = 1.",
    "log sign": "For u > 0, ln u has the sign of u − 1.",
    "log Padé": "For u > 0, ln u lies between 2(u − 1)/(u + 1) and (u − 1/u)/2.",
    "exp Taylor": "Taylor's theorem bounds exp u by its polynomials of degree 2 and 3.",
    "sine Taylor": "Taylor's theorem bounds sin u and cos u by their polynomials up to degree 4.",
    "sine sign": "The signs of sin u and cos u are known for u between −π and π.",
}


def case(account: Account, branch: Branch, move: Exclude) -> AbstractContextManager[object]:
    if not account.wanted:
        return nullcontext()
    supposed = Atom(show(branch, branch.ring.read(move.polynomial)), move.relation, sympy.S.Zero)
    return account.section("The case {} is impossible.", supposed)


def tell(
    account: Account, before: Branch, move: Introduce | Rewrite | Sum | Bound | Means, after: Branch
) -> bool:
    """Describe a move. Return whether that also explains why the branch is closed."""
    ring = before.ring
    if isinstance(move, Introduce):
        value = show_ratio(before, Ratio(ring.read(move.top), ring.read(move.bottom)))
        name, signs = (
            sympy.Symbol(move.name),
            _signs(after, [ring.unit(ring.by_name[move.name].index)]),
        )
        text = "Let {}, so that {}." if signs else "Let {}."
        account.say(text, Atom(name, "=", value), *signs)
    elif isinstance(move, Rewrite):
        equation, index = ring.read(move.equation), ring.by_name[move.generator].index
        leading = coefficients(equation, index)
        power = ring.poly(index) ** (len(leading) - 1)
        value = show_ratio(before, Ratio(power * leading[-1] - equation, leading[-1]))
        if (solved := show(before, power)) != value:
            account.say("Substitute {}.", Atom(solved, "=", value))
    elif isinstance(move, Sum):
        _tell_sum(account, before, move, after)
        return after.conflict == Literal((), frozenset())
    elif isinstance(move, Bound):
        operand = show_ratio(before, read_quotient(ring, move.operand))
        account.say(LAWS[move.law] + " Take u to be {}.", operand)
    else:
        values = [show_ratio(before, read_quotient(ring, value)) for value in move.values]
        total = _sum([w * value for w, value in zip(move.weights, values, strict=True)])
        mean = sum(move.weights) * show_ratio(before, read_quotient(ring, move.mean))
        text = "By the inequality of arithmetic and geometric means, {}, with equality only if {}."
        account.say(text, Atom(total, ">=", mean), Equalities(tuple(values)))
    return False


def _sum(terms: list[Expr]) -> Expr:
    return sympy.Add(*terms, evaluate=False)


def _tell_sum(account: Account, before: Branch, move: Sum, after: Branch) -> None:
    ring, terms, factors = before.ring, [], list[Factor]()
    for term in move.terms:
        powers = [(ring.read(base), power) for base, power in term.powers]
        terms.append(show_powers(before, sympy.Rational(term.coefficient), powers))
        factors += [f for base, power in powers if power % 2 for f, _ in ring.factor(base)[1]]
    total = ring.read(move.total)
    identity = Equalities((show(before, total), _sum(terms)))
    reasons = _signs(before, factors)
    account.say("We have {}.", identity)
    because = f", as {listing(len(reasons))}" if reasons else ""
    if after.conflict != Literal((), frozenset()):
        ending = "and the left side is not positive, so each term is zero."
    elif 0 in before.sign(total):
        ending = "and one is positive. But the left side is not positive."
    else:
        ending = "but the left side is negative."
    account.say(f"No term on the right is negative{because}, {ending}", *reasons)


def _signs(branch: Branch, factors: list[Factor]) -> list[Formula]:
    return [
        show_literal(branch, Literal(((factor, 1),), branch.known(factor)))
        for factor in dict.fromkeys(factors)
        if branch.known(factor) in RELATION
    ]


def conflict(account: Account, branch: Branch) -> None:
    if branch.conflict is not None:
        for part in dict.fromkeys(_false_literals(branch, branch.conflict)):
            _tell_false(account, branch, part)


def _false_literals(branch: Branch, node: Node) -> list[Literal]:
    if isinstance(node, Some):
        return [found for part in node.parts for found in _false_literals(branch, part)]
    if isinstance(node, Every):
        false = next((part for part in node.parts if branch.simplify(part) is False), None)
        return _false_literals(branch, false) if false else []
    return [node]


def _tell_false(account: Account, branch: Branch, false: Literal) -> None:
    if not false.powers:
        if false.origin is not None and false.origin.signs in RELATION:
            account.say(
                "Then {} reduces to a false comparison of numbers.", _plain(branch, false.origin)
            )
        else:
            account.say("Expanded over a common denominator, the two sides compare as stated.")
        return
    if false.signs not in RELATION:
        return
    factors = [factor for factor, _ in false.powers]
    stated = show_literal(branch, false)
    if len(factors) == 1 and false.powers[0][1] % 2:
        factor = factors[0]
        if branch.ring.is_constant(factor):
            account.say("Evaluated rigorously, {} is false.", stated)
        elif factor.is_generator or branch.known(factor) == branch.signs.get(factor):
            account.say("{} contradicts {}.", stated, both(*_signs(branch, factors)), routine=True)
        else:
            reasons = _signs(branch, [branch.ring.unit(index) for index in factor.generators])
            because = f", since {listing(len(reasons))}" if reasons else ""
            account.say(
                f"All terms have one sign{because}, so {{}} is impossible.", *reasons, stated
            )
        return
    needed = [f for f, power in false.powers if power % 2 or branch.known(f) != NONNEGATIVE]
    reasons = _signs(branch, needed)
    because = f", since {listing(len(reasons))}" if reasons else ", as a square is not negative"
    account.say(f"In factors, {{}} is impossible{because}.", stated, *reasons)


def _plain(branch: Branch, origin: Literal) -> Formula:
    return show_literal(branch, origin)
