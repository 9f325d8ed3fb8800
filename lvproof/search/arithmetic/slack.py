"""Changes of variable that turn inequalities into the signs of new unknowns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.moves import Introduce, Move
from lvproof.kernel.algebra.nodes import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, ZERO, Literal
from lvproof.kernel.algebra.ratio import Poly, coefficients
from lvproof.kernel.algebra.ring import Factor
from lvproof.kernel.errors import Rejected
from lvproof.search.arithmetic.cloud import functions_in
from lvproof.search.arithmetic.equations import affordable, rewrite, unused_name


@dataclass(frozen=True)
class Slack:
    """Name top/bottom, and eliminate the generator `index` in its favour.

    It is `clean` if the generator's own sign then needs no assumption. `doubt` is a factor whose
    sign would make it so.
    """

    top: Poly
    bottom: Poly
    index: int
    clean: bool = True
    doubt: Factor | None = None

    def apply(self, branch: Branch) -> tuple[list[Move], Branch]:
        ring = branch.ring
        name = unused_name(branch)
        naming = Introduce(name, ring.write(self.top), ring.write(self.bottom))
        branch = naming.apply(branch)
        if branch.closed:
            return [naming], branch
        equation = ring.poly(ring.by_name[name].index) * self.bottom - self.top
        if not affordable(branch, equation, self.index):
            raise Rejected("the change of variable would be too large")
        solving = rewrite(branch, equation, self.index)
        return [naming, solving], solving.apply(branch)


def oriented(branch: Branch, factor: Factor) -> Poly | None:
    """The factor or its negative, whichever is known to be ≥ 0."""
    known = branch.known(factor)
    if known == ZERO:
        return None
    return factor.poly if known <= NONNEGATIVE else -factor.poly if known <= NONPOSITIVE else None


def inequalities(branch: Branch) -> list[tuple[Factor, Poly]]:
    """The assumed inequalities that are more than the sign of a generator."""
    pairs = (
        (factor, oriented(branch, factor)) for factor in branch.signs if not factor.is_generator
    )
    return [(f, poly) for f, poly in pairs if poly is not None and not branch.ring.is_constant(f)]


def slacks(branch: Branch) -> list[Slack]:
    """The possible changes, the most promising first."""
    inside = {
        index for function in functions_in(branch) for index in function.within - {function.index}
    }
    plain = [Literal(((f, 1),), signs) for f, signs in branch.signs.items() if f.is_generator]
    bare = branch.assuming(plain, afresh=True)
    needed = [
        (factor, poly)
        for factor, poly in inequalities(branch)
        if not bare.known(factor) <= branch.known(factor)
    ]
    in_equation = {
        i for factor, signs in branch.signs.items() if signs == ZERO for i in factor.generators
    }
    ranked = []
    for factor, poly in needed:
        for slack in _slacks(branch, factor, poly):
            shared = sum(slack.index in other.generators for other, _ in needed)
            rank = (
                not slack.clean,
                slack.index in inside | in_equation,
                len(poly),
                not slack.bottom.is_one(),
                len(poly.derivative(slack.index)),
                shared,
            )
            ranked.append((rank, slack))
    return [slack for _, slack in sorted(ranked, key=lambda pair: pair[0])]


def _slacks(branch: Branch, factor: Factor, poly: Poly) -> Iterator[Slack]:
    ring, degrees = branch.ring, poly.degrees()
    for index in factor.generators:
        own_kind = ring.generators[index].kind
        if degrees[index] != 1 or ring.generators[index].is_constant or own_kind in ("sin", "cos"):
            continue
        if any(i != index and index in ring.generators[i].within for i in factor.generators):
            continue
        rest, slope = coefficients(poly, index)
        direction, unit = branch.sign(slope), ring.unit(index)
        if direction not in (POSITIVE, NEGATIVE):
            continue
        own = oriented(branch, unit)
        if own is None:
            yield Slack(poly, ring.one, index)
        elif (own == unit.poly) == (direction == POSITIVE):
            # Two bounds on the same side: the new one must be the tighter.
            clean = branch.sign(rest) <= NONPOSITIVE
            doubts = [f for f, _ in ring.factor(rest)[1] if oriented(branch, f) is None]
            yield Slack(poly, ring.one, index, clean, doubts[0] if doubts and not clean else None)
        elif 0 not in branch.known(unit):
            yield Slack(poly, own, index)
        elif 0 not in branch.known(factor):
            yield Slack(own, poly, index)
        else:
            yield Slack(poly, ring.one, index, False, unit)
