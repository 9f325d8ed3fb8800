"""Models and the statements made about them. docs/language.md gives the meaning of each."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from lvproof.kernel.terms import Condition, Term

Point = tuple[Term, ...]


@dataclass(frozen=True)
class Model:
    """The system `variables[i]' = rates[i]`. Bounds on parameters are among `assumptions`."""

    parameters: tuple[str, ...]
    variables: tuple[str, ...]
    rates: tuple[Term, ...]
    assumptions: tuple[Condition, ...] = ()
    domain: tuple[Condition, ...] = ()


@dataclass(frozen=True)
class Holds:
    condition: Condition


@dataclass(frozen=True)
class Equilibrium:
    point: Point


@dataclass(frozen=True)
class Family:
    """One entry of `equilibria`: `point for indices where condition`."""

    point: Point
    indices: tuple[str, ...] = ()
    condition: Condition | None = None


@dataclass(frozen=True)
class Equilibria:
    families: tuple[Family, ...]


@dataclass(frozen=True)
class Jacobian:
    point: Point | None
    rows: tuple[tuple[Term, ...], ...]


@dataclass(frozen=True)
class Eigenvalues:
    point: Point
    values: tuple[Term, ...]


@dataclass(frozen=True)
class Eigenvector:
    point: Point
    value: Term
    vector: tuple[Term, ...]


@dataclass(frozen=True)
class Manifolds:
    point: Point
    stable: int
    unstable: int
    center: int


@dataclass(frozen=True)
class Saddle:
    point: Point


@dataclass(frozen=True)
class Center:
    point: Point


@dataclass(frozen=True)
class Stability:
    kind: Literal["stable", "unstable", "asymptotically stable", "globally stable"]
    point: Point


@dataclass(frozen=True)
class Always:
    condition: Condition


@dataclass(frozen=True)
class Invariant:
    condition: Condition


@dataclass(frozen=True)
class Limit:
    expression: Term
    value: Term | Literal["infinity", "-infinity"]


@dataclass(frozen=True)
class Behaviour:
    kind: Literal["bounded", "unbounded", "periodic", "asymptotically periodic", "no cycles"]


@dataclass(frozen=True)
class Eventually:
    condition: Condition


@dataclass(frozen=True)
class Persistent:
    expressions: tuple[Term, ...]


@dataclass(frozen=True)
class Convergent:
    pass


# The infected variables, each with its rate of new infections.
Infections = tuple[tuple[str, Term], ...]


@dataclass(frozen=True)
class ReproductionNumber:
    point: Point
    value: Term
    infections: Infections


Direction = Literal["forward", "backward", "supercritical", "subcritical"]
DIRECTIONS: dict[str, tuple[Direction, ...]] = {
    "fold": (),
    "transcritical": ("forward", "backward"),
    "pitchfork": ("supercritical", "subcritical"),
    "hopf": ("supercritical", "subcritical"),
}


@dataclass(frozen=True)
class Bifurcation:
    kind: Literal["fold", "transcritical", "pitchfork", "hopf"]
    point: Point
    parameter: str
    direction: Direction | None = None


@dataclass(frozen=True)
class Count:
    relation: Literal["exactly", "at least", "at most"]
    number: int
    things: Literal["equilibria", "cycles"]

    @property
    def least(self) -> int:
        return 0 if self.relation == "at most" else self.number

    @property
    def most(self) -> int | None:
        return None if self.relation == "at least" else self.number


Statement = (
    Holds
    | Equilibrium
    | Equilibria
    | Jacobian
    | Eigenvalues
    | Eigenvector
    | Manifolds
    | Saddle
    | Center
    | Stability
    | Always
    | Invariant
    | Limit
    | Behaviour
    | Eventually
    | Persistent
    | Convergent
    | ReproductionNumber
    | Bifurcation
    | Count
)


@dataclass(frozen=True)
class Claim:
    """A statement with its block's clauses: `parameters`, `assume`, `on` and `while`.

    The block's keyword, caption and hints are absent on purpose: no verdict may depend on them.
    """

    model: Model
    statement: Statement
    parameters: tuple[str, ...] = ()
    assumptions: tuple[Condition, ...] = ()
    region: tuple[Condition, ...] = ()
    constraint: tuple[Condition, ...] = ()
