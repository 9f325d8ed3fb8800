"""Puts the moves of one lemma into words."""

from __future__ import annotations

from collections.abc import Iterable

import sympy
from sympy import Expr, S

from lvproof.kernel.algebra.axioms import Bound, Means, read_quotient
from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.moves import Exclude, Introduce, Proof, Rewrite, Solver, Sum
from lvproof.kernel.algebra.nodes import NONNEGATIVE, ZERO, Every, Literal, Node, Some, literal
from lvproof.kernel.algebra.ratio import Ratio, coefficients
from lvproof.kernel.algebra.ring import Factor
from lvproof.kernel.formulas import ANY_SIGN, RELATION, SIGNS, Atom, all_of
from lvproof.kernel.functions import Cos, Exp, Ln, Sin
from lvproof.kernel.record import Lemma
from lvproof.language.sentences import Math, Sentence
from lvproof.search.arithmetic.display import show, show_literal, show_powers, show_ratio

CASE = "The case {} is impossible."
FORCED = "That forces {}."
REMAINING = "This leaves {}."
NAMED = "Let {}."
NAMED_WITH_SIGN = "Let {}, so that {}."
SUBSTITUTED = "Substitute {}."
MEANS = "By the inequality of arithmetic and geometric means, {}, with equality only if {}."
LAWS = {
    "log tangent": "Where {}, the tangent to ln gives {}, with equality only if {}.",
    "log sign": "Where {}, the sign of {} is that of {}.",
    "log Padé": "Where {}, the logarithm {} lies between {} and {}.",
    "exp Taylor": "Compare {} with its Taylor polynomials of degree 2 and 3 in {}.",
    "sine Taylor": "Bound {} and {} by their Taylor polynomials up to degree 4.",
    "sine sign": "Use the signs that {} and {} have for angles between −π and π.",
}
IDENTITY = "Expanding confirms the identity {}."
# These three may end in `SINCE`.
SUM_NEGATIVE = "Its left side would be negative, but no term on the right is."
SUM_POSITIVE = "Its left side would be at most zero, but the right side is positive."
SUM_ZERO = "Each term on the right is zero: the left side is at most zero, and none is negative."
SINCE = ", since {}."

# Why the last alternatives fail. Each but `EXPANSION` begins with the one that it rules out.
CLASH = "{} contradicts {}."
WRONG_SIGN = "{} is impossible, since {}."
NEGATIVE_SQUARE = "{} is impossible, since a square is not negative."
FALSE_OF_NUMBERS = "{} is false, by rigorous evaluation."
REDUCES = "{} reduces to a false comparison of numbers."
EXPANSION = "Expanded over a common denominator, the two sides compare as stated."


class Account(list[Sentence]):
    def say(self, text: str, *math: Math) -> None:
        self.append(Sentence(text, math))


def refutation_of(lemma: Lemma) -> tuple[Sentence, ...]:
    """Nothing, if the signs can be read off."""
    if not lemma.proof:
        return ()
    return (Sentence("Suppose not."), *_closing(Branch.of(all_of(lemma.impossible)), lemma.proof))


def _closing(branch: Branch, proof: Proof) -> Account:
    account, is_told = Account(), False
    for move in proof:
        if branch.closed:
            break
        if isinstance(move, Solver):
            account.say("The solver z3 finds no real solution; its word is taken for this step.")
            return account
        if isinstance(move, Exclude):
            branch, is_told = _case(account, branch, move), False
        else:
            before, branch = branch, move.apply(branch)
            is_told = _tell(account, before, move, branch)
    if not is_told:
        _conflict(account, branch)
    return account


def _case(account: Account, branch: Branch, move: Exclude) -> Branch:
    """Refute one case, and give what is left."""
    poly, signs = branch.ring.read(move.polynomial), SIGNS[move.relation]
    supposed = literal(branch.ring, poly, signs)
    inside, outside = move.cases(branch)
    own = [factor for factor, _ in supposed.powers] if len(supposed.powers) == 1 else []
    forced = _new_zeros(branch, inside, own)
    details = [Sentence(FORCED, (all_of(forced),))] * bool(forced) + _closing(inside, move.proof)
    account.append(Sentence(CASE, (_shown(branch, supposed, move),), tuple(details)))
    other = _signs(outside, own) or [Atom(show(branch, poly), RELATION[ANY_SIGN - signs], S.Zero)]
    account.say(REMAINING, all_of(other + _new_zeros(branch, outside, own)))
    return outside


def _shown(branch: Branch, supposed: Literal, move: Exclude) -> Atom:
    if supposed.powers and supposed.signs in RELATION:
        return show_literal(branch, supposed)
    return Atom(show(branch, branch.ring.read(move.polynomial)), move.relation, S.Zero)


def _new_zeros(before: Branch, after: Branch, known: list[Factor]) -> list[Atom]:
    found = (f for f, signs in after.signs.items() if signs == ZERO and before.known(f) != ZERO)
    shown = (show_literal(after, Literal(((f, 1),), ZERO)) for f in found if f not in known)
    return [atom for atom in shown if not _is_vacuous(atom)]


def _is_vacuous(atom: Atom) -> bool:
    """A relation between two generators that are displayed alike."""
    return bool(atom.left == atom.right)


def _tell(
    account: Account, before: Branch, move: Introduce | Rewrite | Sum | Bound | Means, after: Branch
) -> bool:
    """Describe a move. Return whether that also explains why the branch is closed."""
    ring = before.ring
    if isinstance(move, Introduce):
        value = show_ratio(before, Ratio(ring.read(move.top), ring.read(move.bottom)))
        signs = _signs(after, [ring.unit(ring.by_name[move.name].index)])
        named = Atom(sympy.Symbol(move.name), "=", value)
        account.say(NAMED_WITH_SIGN if signs else NAMED, named, *signs)
    elif isinstance(move, Rewrite):
        equation, index = ring.read(move.equation), ring.by_name[move.generator].index
        leading = coefficients(equation, index)
        power = ring.poly(index) ** (len(leading) - 1)
        value = show_ratio(before, Ratio(power * leading[-1] - equation, leading[-1]))
        if (solved := show(before, power)) != value:
            account.say(SUBSTITUTED, Atom(solved, "=", value))
    elif isinstance(move, Sum):
        _tell_sum(account, before, move, after)
        return after.conflict == Literal((), frozenset())
    elif isinstance(move, Bound):
        operand = show_ratio(before, read_quotient(ring, move.operand))
        account.say(LAWS[move.law], *_instance(move.law, operand))
    else:
        values = [show_ratio(before, read_quotient(ring, value)) for value in move.values]
        weighted = (w * value for w, value in zip(move.weights, values, strict=True))
        total = sympy.Add(*weighted, evaluate=False)
        mean = sum(move.weights) * show_ratio(before, read_quotient(ring, move.mean))
        account.say(
            MEANS, Atom(total, ">=", mean), all_of(Atom(v, "=", values[0]) for v in values[1:])
        )
    return False


def _instance(law: str, u: Expr) -> tuple[Math, ...]:
    """What fills the places in the sentence of a law."""
    if law.startswith("sine"):
        return Sin(u, evaluate=False), Cos(u, evaluate=False)
    if law.startswith("exp"):
        return Exp(u, evaluate=False), u
    positive, log = Atom(u, ">", S.Zero), Ln(u, evaluate=False)
    if law == "log tangent":
        return positive, Atom(log, "<=", u - 1), Atom(u, "=", S.One)
    if law == "log sign":
        return positive, log, u - 1
    return positive, log, 2 * (u - 1) / (u + 1), (u - 1 / u) / 2


def _tell_sum(account: Account, before: Branch, move: Sum, after: Branch) -> None:
    ring, terms, factors = before.ring, [], list[Factor]()
    for term in move.terms:
        powers = [(ring.read(base), power) for base, power in term.powers]
        terms.append(show_powers(before, sympy.Rational(term.coefficient), powers))
        factors += [f for base, power in powers if power % 2 for f, _ in ring.factor(base)[1]]
    total = ring.read(move.total)
    account.say(IDENTITY, Atom(show(before, total), "=", sympy.Add(*terms, evaluate=False)))
    if after.conflict != Literal((), frozenset()):
        ending = SUM_ZERO
    else:
        ending = SUM_POSITIVE if 0 in before.sign(total) else SUM_NEGATIVE
    reasons = _signs(before, factors)
    math: tuple[Math, ...] = (all_of(reasons),) if reasons else ()
    account.say(ending.removesuffix(".") + SINCE if reasons else ending, *math)


def _signs(branch: Branch, factors: Iterable[Factor]) -> list[Atom]:
    """What is known of each: single names first, in alphabetical order for each sign."""
    found = [
        show_literal(branch, Literal(((factor, 1),), branch.known(factor)))
        for factor in dict.fromkeys(factors)
        if branch.known(factor) in RELATION
    ]
    names = [atom for atom in found if atom.left.is_Symbol and atom.right == 0]
    others = [atom for atom in found if atom not in names and not _is_vacuous(atom)]
    return sorted(names, key=lambda atom: (atom.relation, atom.left.name.casefold())) + others


def _conflict(account: Account, branch: Branch) -> None:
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
        origin = false.origin
        if origin is not None and origin.signs in RELATION and origin.powers:
            account.say(REDUCES, show_literal(branch, origin))
        else:
            account.say(EXPANSION)
        return
    if false.signs not in RELATION:
        return
    stated = show_literal(branch, false)
    factors = [factor for factor, _ in false.powers]
    if _is_vacuous(stated):
        account.say(EXPANSION)
    elif all(map(branch.ring.is_constant, factors)):
        account.say(FALSE_OF_NUMBERS, stated)
    elif len(factors) == 1 and false.powers[0][1] % 2 and _is_assumed(branch, factors[0]):
        account.say(CLASH, stated, all_of(_signs(branch, factors)))
    elif reasons := _reasons(branch, false):
        account.say(WRONG_SIGN, stated, all_of(reasons))
    else:
        account.say(NEGATIVE_SQUARE, stated)


def _is_assumed(branch: Branch, factor: Factor) -> bool:
    """Whether its sign is an assumption, and is not read off its terms."""
    known = branch.known(factor)
    return known in RELATION and (factor.is_generator or known == branch.signs.get(factor))


def _reasons(branch: Branch, false: Literal) -> list[Atom]:
    """The assumptions from which the sign of a product is read off."""
    needed = [f for f, power in false.powers if power % 2 or branch.known(f) != NONNEGATIVE]
    needed = [factor for factor in needed if branch.known(factor) == ZERO][:1] or needed
    sources: list[Factor] = []
    for factor in needed:
        assumed = _is_assumed(branch, factor)
        sources += [factor] if assumed else map(branch.ring.unit, factor.generators)
    return _signs(branch, sources)
