"""What the kernel checked, as data. Nothing recorded has any effect on a verdict."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING

from sympy import Expr

from lvproof.kernel.algebra.moves import Proof
from lvproof.kernel.facts import Fact
from lvproof.kernel.formulas import Formula

if TYPE_CHECKING:
    from lvproof.kernel.system import System


class Role(Enum):
    """Which of its hypotheses a rule is checking. The value names it in an error."""

    DEFINED = "definedness"
    SMOOTH = "smoothness"
    LIPSCHITZ = "a Lipschitz field"
    ANALYTIC = "an analytic field"
    HYPOTHESES = "the hypotheses"
    STATEMENT = "the statement"
    FAILURE = "the failure"
    IMPOSSIBLE = "a contradiction"
    EQUILIBRIUM = "an equilibrium"
    COMPLETE = "completeness"
    DISTINCT = "different points"
    START = "the start"
    SOLVES = "a solution"
    RATE = "the rate"
    SIGN = "a sign"
    CONSTANT = "a constant's sign"
    BOUND = "the bound"
    RANGE = "the range"
    DEFINITE = "a definite form"
    LOWER_TERMS = "no lower terms"
    TANGENT = "tangency"
    INDEPENDENT = "independent normals"
    STAYS = "no exit"
    ARRIVES = "no arrival"
    ENTERS = "an immediate entry"
    LIMIT = "the limit set"
    EXTREMUM = "the extremum"
    ISOLATED = "isolation"
    CRITICAL = "a critical point"
    CURVATURE = "curvature"
    CONVEX = "convexity"
    DIVERGENCE = "the divergence"
    TYPE = "the type of equilibria"
    CRITERION = "the criterion"
    APPROACH = "an approach"
    NEAR = "a neighbourhood"
    LEVEL = "one level"
    SYMMETRY = "the symmetry"
    UNINFECTED = "no infection"
    INFECTIONS = "the new infections"
    TRANSFERS = "the transfers"
    REMOVAL = "a minor of the transfers"
    EIGENVALUE = "an eigenvalue"
    DOMINANT = "the largest eigenvalue"
    SINGULAR = "the determinant"
    AXIS = "the eigenvalues on the imaginary axis"
    PIVOT = "an eigenvector"
    PUSH = "the derivative by the parameter"
    QUADRATIC = "the quadratic coefficient"
    MIXED = "the mixed coefficient"
    CUBIC = "the cubic coefficient"
    BRANCHES = "two branches"
    DIRECTION = "the direction"
    CROSSING = "the crossing"
    LYAPUNOV = "the Lyapunov coefficient"


@dataclass(frozen=True)
class Lemma:
    """No real values satisfy all of these formulas."""

    impossible: tuple[Formula, ...]
    proof: Proof


@dataclass(frozen=True)
class Check:
    """`goal` holds wherever `premises` do. It has no lemma if it is among them."""

    role: Role
    premises: Formula
    goal: Formula
    subject: Expr | None = None
    lemma: Lemma | None = None


@dataclass
class Step:
    """One application of `rule`, a part of the plan, to `system`.

    `known` has all the facts at hand, of which `supposing` are suppositions. `uses` has those that
    the rule asked for by name; the formulas that it may have used are its checks' premises.
    """

    rule: object
    system: System | None = None
    known: tuple[Fact, ...] = ()
    supposing: tuple[Fact, ...] = ()
    uses: list[Fact] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    parts: list[Step] = field(default_factory=list)
    conclusions: list[Fact] = field(default_factory=list)
