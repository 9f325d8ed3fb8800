"""Uses a branch's equations to eliminate generators and to lower degrees."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, count
from math import comb, prod

from sympy import S

from lvproof.kernel.algebra.axioms import Bound
from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.elementary import MAX_MULTIPLE, translate
from lvproof.kernel.algebra.moves import Introduce, Move, Rewrite
from lvproof.kernel.algebra.nodes import NEGATIVE, NONZERO, ZERO, multiply
from lvproof.kernel.algebra.ratio import Poly, coefficients
from lvproof.kernel.algebra.ring import Factor
from lvproof.kernel.functions import Exp
from lvproof.search.arithmetic.cloud import functions_in, present

MAX_REWRITES = 200
MAX_PRODUCT = 8
MAX_RESULT_TERMS = 60_000
MAX_RESULT_DEGREE = 160
MAX_RESULT_BITS = 20_000


def affordable(branch: Branch, equation: Poly, index: int) -> bool:
    """Whether rewriting keeps every polynomial small. Native code cannot be interrupted."""
    own = [int(degree) for degree in equation.degrees()]
    bits = max(abs(c).p.bit_length() for c in equation.coeffs())
    for factor in present(branch):
        degrees = [int(degree) for degree in factor.poly.degrees()]
        steps = degrees[index] - own[index] + 1
        if steps > 0 and factor.poly != equation:
            by_terms = len(factor.poly) * comb(len(equation) + steps - 1, steps)
            by_degrees = prod(
                mine + steps * theirs + 1 for mine, theirs in zip(degrees, own, strict=True)
            )
            degree = factor.poly.total_degree() + steps * equation.total_degree()
            if (
                min(by_terms, by_degrees) > MAX_RESULT_TERMS
                or degree > MAX_RESULT_DEGREE
                or steps * bits > MAX_RESULT_BITS
            ):
                return False
    return True


def rewrite(branch: Branch, equation: Poly, index: int) -> Rewrite:
    return Rewrite(branch.ring.write(equation), branch.ring.generators[index].name)


def _equations(branch: Branch) -> list[Factor]:
    return sorted(
        (f for f, signs in branch.signs.items() if signs == ZERO), key=lambda f: len(f.poly)
    )


def _linear(
    branch: Branch, preferred: frozenset[str]
) -> Iterator[tuple[tuple[int, ...], Factor, int, Poly]]:
    """Each way to solve an equation for a generator: its cost, and that generator's coefficient."""
    generators = branch.ring.generators
    for factor in _equations(branch):
        degrees = factor.poly.degrees()
        others = present(branch) if len(factor.generators) > 2 else []
        inside = [generators[i] for i in factor.generators]
        is_constant = all(g.kind == "symbol" and g.name not in preferred for g in inside)
        for index in factor.generators:
            own = generators[index]
            outer = [
                generators[i]
                for i in factor.generators
                if i != index and index in generators[i].within
            ]
            # Solving x = ln x + … for x removes nothing. A root can stand in for its radicand.
            if (
                degrees[index] != 1
                or own.is_constant
                or any(g.kind != "root" or not _is_relation(branch, factor, g.index) for g in outer)
            ):
                continue
            # Such an equation is better used by taking logarithms of it.
            if own.kind == "exp" and not _links_exponentials(branch, factor):
                continue
            if own.kind == "log" and _is_logarithm(branch, factor):
                continue
            if own.kind in ("log", "sin", "cos") and not any(
                index in f.generators for f in present(branch) if f is not factor
            ):
                continue
            leading = factor.poly.derivative(index)
            if any(g.kind == "exp" for g in generators):
                leading *= _exponent_divisors(branch, index)
            cost = (
                not factor.is_generator,
                own.kind not in ("symbol", "root"),
                is_constant and _leaves_a_condition(branch, factor, index),
                len(leading),
                own.name not in preferred,
                len(factor.poly),
                int(leading.total_degree()),
                # A variable that is seldom used spoils the fewest factors when it goes.
                sum(len(f.poly) for f in others if index in f.generators),
                sum(int(f.poly.degrees()[index]) for f in others),
            )
            yield cost, factor, index, leading


def _leaves_a_condition(branch: Branch, equation: Factor, index: int) -> bool:
    """Whether the generator's sign would have to be assumed of the value found for it."""
    rest, slope = coefficients(equation.poly, index)
    found = multiply(branch.sign(-rest), branch.sign(slope))
    return not found <= branch.known(branch.ring.unit(index))


def _exponent_divisors(branch: Branch, index: int) -> Poly:
    """What must be non-zero too, for a substitution to reach inside the exponentials."""
    ring = branch.ring
    outer = (g for g in functions_in(branch) if g.kind == "exp" and index in g.within)
    divisors = {f for g in outer for f, _ in ring.factor(g.argument.bottom)[1]}
    return prod((f.poly for f in divisors if branch.known(f) != ZERO), start=ring.one)


def _is_relation(branch: Branch, factor: Factor, index: int) -> bool:
    root = branch.ring.generators[index]
    power, base = branch.ring.poly(index) ** root.order, root.argument.top
    return any(factor.poly == s * (power + t * base) for s in (1, -1) for t in (1, -1))


def _links_exponentials(branch: Branch, factor: Factor) -> bool:
    """Whether the equation only relates two exponentials of one argument."""
    generators = [branch.ring.generators[index] for index in factor.generators]
    if [g.kind for g in generators] != ["exp", "exp"]:
        return False
    return bool((generators[0].argument - generators[1].argument).top.is_zero())


def _is_logarithm(branch: Branch, factor: Factor) -> bool:
    """Whether the factor is a rational combination of logarithms, and of 1 if e is at hand."""
    kinds = {branch.ring.generators[index].kind for index in factor.generators}
    has_e = any(g.kind == "exp" and g.is_constant for g in branch.ring.generators)
    degrees = {sum(dict(powers).values()) for _, powers in factor.terms}
    return kinds == {"log"} and degrees <= ({0, 1} if has_e else {1})


def exponentiated(branch: Branch) -> Iterator[Bound]:
    """For each equation ln u = 0, the law that turns it into u = 1."""
    ring = branch.ring
    for factor in _equations(branch):
        if _is_logarithm(branch, factor) and max(map(abs, factor.poly.coeffs())) <= MAX_MULTIPLE:
            size = ring.number(1)
            for coefficient, powers in factor.terms:
                base = (
                    ring.generators[powers[0][0]].argument
                    if powers
                    else translate(ring, Exp(S.One), {})
                )
                size *= (-base if branch.sign(base.top) == NEGATIVE else base) ** int(coefficient)
            yield Bound("log sign", (ring.write(size.top), ring.write(size.bottom)))


def _main_variable(branch: Branch, factor: Factor, preferred: frozenset[str]) -> int:
    generators = branch.ring.generators
    varying = [i for i in factor.generators if not generators[i].is_constant] or factor.generators
    return max(
        varying, key=lambda i: (generators[i].kind != "symbol", generators[i].name in preferred, i)
    )


def _reductions(branch: Branch, preferred: frozenset[str]) -> Iterator[tuple[Factor, int, Poly]]:
    """Wu's method: each equation lowers the degree of its main variable everywhere else."""
    others = [factor for factor in present(branch) if not branch.ring.is_constant(factor)]
    for factor in sorted(
        _equations(branch), key=lambda f: f.poly.degrees()[_main_variable(branch, f, preferred)]
    ):
        index = _main_variable(branch, factor, preferred)
        degree = factor.poly.degrees()[index]
        if degree > 1 and any(
            o is not factor and o.poly.degrees()[index] >= degree for o in others
        ):
            yield factor, index, coefficients(factor.poly, index)[-1]


def eliminate(
    branch: Branch, preferred: frozenset[str], *, reduce: bool = True
) -> tuple[list[Move], Branch]:
    """Apply every rewriting that needs no case split. `preferred` names go first."""
    moves: list[Move] = []
    while not branch.closed and len(moves) < MAX_REWRITES:
        options = [option[1:] for option in sorted(_linear(branch, preferred), key=lambda o: o[0])]
        candidates = chain(options, _reductions(branch, preferred) if reduce else ())
        usable = (option for option in candidates if 0 not in branch.sign(option[2]))
        found = next(
            (option for option in usable if affordable(branch, option[0].poly, option[1])), None
        )
        if found is None:
            break
        move = rewrite(branch, found[0].poly, found[1])
        moves.append(move)
        branch = move.apply(branch)
    return moves, branch


def doubtful_coefficient(branch: Branch, preferred: frozenset[str]) -> Factor | None:
    """A factor whose being non-zero would let an equation be used."""
    linear = (option[3] for option in sorted(_linear(branch, preferred), key=lambda o: o[0]))
    for leading in (*linear, *(option[2] for option in _reductions(branch, preferred))):
        for factor, _ in branch.ring.factor(leading)[1]:
            if 0 in branch.known(factor) and branch.known(factor) != ZERO:
                return factor
    return None


def vanishing_products(branch: Branch, preferred: frozenset[str]) -> Iterator[list[Move]]:
    """Name a product of factors that are not zero, and reduce it by the equations.

    This finds that a polynomial has no roots but those listed, though they need radicals.
    """
    ring = branch.ring
    for equation in _equations(branch):
        index = _main_variable(branch, equation, preferred)
        others = [
            f for f, signs in branch.signs.items() if 0 not in signs and index in f.generators
        ]
        unequal = [f for f in others if branch.known(f) == NONZERO]
        if ring.generators[index].is_constant or not 1 < len(unequal) <= MAX_PRODUCT:
            continue
        product = prod((factor.poly for factor in unequal), start=ring.one)
        moves: list[Move] = [
            naming := Introduce(unused_name(branch), ring.write(product), ring.write(ring.one))
        ]
        current = naming.apply(branch)
        for _ in range(MAX_PRODUCT):
            usable = (o for o in _reductions(current, preferred) if 0 not in current.sign(o[2]))
            found = next((o for o in usable if affordable(current, o[0].poly, o[1])), None)
            if found is None:
                break
            moves.append(move := rewrite(current, found[0].poly, found[1]))
            if (current := move.apply(current)).closed:
                yield moves
                return


def forgetting_functions(branch: Branch) -> tuple[list[Move], Branch]:
    """A new name for each power or exponential, of which only the sign is then known."""
    moves, ring = list[Move](), branch.ring
    for function in reversed([g for g in functions_in(branch) if g.kind == "exp"]):
        value, name = ring.poly(function.index), unused_name(branch)
        naming = Introduce(name, ring.write(value), ring.write(ring.one))
        branch = naming.apply(branch)
        solving = rewrite(branch, ring.poly(ring.by_name[name].index) - value, function.index)
        moves, branch = [*moves, naming, solving], solving.apply(branch)
    return moves, branch


def unused_name(branch: Branch) -> str:
    names, known = (f"s_{number}" for number in count(1)), branch.ring.by_name
    return next(name for name in names if name not in known or known[name].index not in branch.seen)
