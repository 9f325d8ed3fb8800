"""Coefficients of the flow on the centre manifold, by projection along the other eigenvectors.

A is the Jacobian, v and w are its right and left eigenvectors with w·v = 1, and B and C are the
second and third derivatives of the field f.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations_with_replacement, count
from math import factorial, prod

from sympy import Expr, S

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import Formula, all_zero, compare
from lvproof.kernel.record import Role
from lvproof.kernel.thresholds.resolvent import ONE, ZERO, Column, Scalar, inner, total
from lvproof.kernel.thresholds.unfolding import Expansion


class Reduction:
    """`root` is a simple eigenvalue whose cofactor at `pivot` is not 0."""

    def __init__(self, unfolding: Expansion, root: Scalar, pivot: int) -> None:
        self.unfolding, self.root, self.resolvent = unfolding, root, unfolding.resolvent
        self.right, self.left = self.resolvent.eigenvectors(root, pivot)

    def projected(self, *directions: Column) -> Expr:
        """The real part of w times the derivative of f in these directions."""
        return inner(self.left, self.unfolding.form(*directions)).real


class Steady(Reduction):
    """The root is 0, u = w·(x − P), and u′ = g(u, p)."""

    @cached_property
    def g_p(self) -> Expr:
        return inner(self.left, self.unfolding.push).real

    @cached_property
    def g_uu(self) -> Expr:
        return self.projected(self.right, self.right)

    @cached_property
    def drift(self) -> Column:
        """Where g_p = 0: the manifold's derivative by p, the z with A·z + f_p = 0 and w·z = 0."""
        return self.resolvent.solve_singular(self.unfolding.push)

    @cached_property
    def g_up(self) -> Expr:
        """Right where g_p = 0."""
        return self.projected(self.right, (*self.drift, ONE))

    @cached_property
    def g_pp(self) -> Expr:
        """Right where g_p = 0."""
        return self.projected((*self.drift, ONE), (*self.drift, ONE))

    @cached_property
    def discriminant(self) -> Expr:
        return tidy(self.g_up**2 - self.g_uu * self.g_pp)

    @cached_property
    def g_uuu(self) -> Expr:
        """Right where g_uu = 0. The manifold bends by the h with A·h + B(v, v) = 0."""
        v = self.right
        bend = self.resolvent.solve_singular(self.unfolding.form(v, v))
        return tidy(self.projected(v, v, v) + 3 * self.projected(v, bend))

    def series(self) -> Iterator[Expr]:
        """The coefficients of u², u³, … in g(u, 0). Each is right where those before it are 0.

        The manifold is P + Σ hₖ·uᵏ, with h₁ = v. If Nₖ is the term in uᵏ that f has on it beyond
        A·hₖ, the coefficient is w·Nₖ; where that is 0, A·hₖ + Nₖ = 0.
        """
        manifold = {1: self.right}
        for order in count(2):
            terms = [
                (Scalar(S.One / prod(factorial(powers.count(k)) for k in set(powers))), powers)
                for size in range(2, order + 1)
                for powers in combinations_with_replacement(manifold, size)
                if sum(powers) == order
            ]
            weights = tuple(weight for weight, _ in terms)
            forms = [self.unfolding.form(*(manifold[k] for k in powers)) for _, powers in terms]
            term = tuple(inner(weights, row) for row in zip(*forms, strict=True))
            yield inner(self.left, term).real
            manifold[order] = self.resolvent.solve_singular(term)


class Oscillating(Reduction):
    """The root is iω, and neither 0 nor 2iω is an eigenvalue."""

    @cached_property
    def speed(self) -> Expr:
        """The derivative by p of the root's real part, as the equilibrium moves by −A⁻¹·f_p."""
        drift = self.resolvent.solve(ZERO, self.unfolding.push)
        return self.projected(self.right, (*drift, ONE))

    @cached_property
    def lyapunov(self) -> Expr:
        """2ω times the first Lyapunov coefficient, which is the real part of

        w·C(v, v, v̄) − 2·w·B(v, A⁻¹·B(v, v̄)) + w·B(v̄, (2iω − A)⁻¹·B(v, v)).
        """
        v, form = self.right, self.unfolding.form
        bar = tuple(entry.conjugate for entry in v)
        mean = self.resolvent.solve(ZERO, form(v, bar))
        overtone = self.resolvent.solve(total([self.root, self.root]), form(v, v))
        return tidy(
            self.projected(v, v, bar) + 2 * self.projected(v, mean) + self.projected(bar, overtone)
        )


def frequency(square: Expr) -> Scalar:
    """iω, for a positive ω²."""
    return Scalar(S.Zero, S.One, square)


def require_frequency(context: Context, given: Formula, field: Expansion, square: Expr) -> Scalar:
    """Check that iω is an eigenvalue, and return it."""
    context.require(Role.EIGENVALUE, given, compare(square, ">"), square)
    residue = field.resolvent.determinant(frequency(square))
    context.require(Role.EIGENVALUE, given, all_zero([residue.real, residue.odd]))
    return frequency(square)


def require_pivot(
    context: Context, given: Formula, field: Expansion, root: Scalar, pivot: int
) -> None:
    if not 0 <= pivot < len(field.point):
        raise Rejected("the pivot is not the place of a variable")
    context.require(Role.PIVOT, given, field.resolvent.cofactor(pivot, pivot, root).nonzero)
