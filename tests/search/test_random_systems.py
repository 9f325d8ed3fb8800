"""Verdicts on random small systems agree with numerical integration.

A finite run seldom settles a statement about all time, so each run says True, False or None, and
only a plain contradiction fails. `RANDOM_SYSTEMS=300 pytest …` tries that many seeds.
"""

import os
import random
from dataclasses import dataclass
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
import sympy
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from sympy import Expr, Symbol

from lvproof.language import read_text
from lvproof.search.decide import decide

Array = NDArray[np.float64]
LOCAL = ("stable", "unstable", "asymptotically stable", "center")
KINDS = (
    "always", "invariant", "limit", "bounded", "unbounded", "periodic", "asymptotically periodic",
    "no cycles", "globally stable", *LOCAL,
)  # fmt: skip
SEEDS = range(int(os.environ.get("RANDOM_SYSTEMS", len(KINDS))))
SECONDS, HORIZON, FAR, NEAR = 1.0, 200.0, 1e4, 1e-3


@dataclass(frozen=True)
class Case:
    """The origin is an equilibrium. The region is where each of `walls` is positive.

    `subject` is what stays positive in `always` and `invariant`, and tends to 0 in `limit`.
    """

    kind: str
    variables: tuple[Symbol, ...]
    field: tuple[Expr, ...]
    walls: tuple[Expr, ...]
    subject: Expr

    @property
    def text(self) -> str:
        if self.kind in ("always", "invariant"):
            statement = f"{self.kind} {self.subject} > 0"
        elif self.kind == "limit":
            statement = f"limit {self.subject} = 0"
        elif self.kind in (*LOCAL, "globally stable"):
            statement = f"{self.kind} ({', '.join('0' * len(self.variables))})"
        else:
            statement = self.kind
        equations = [f"{x}' = {rate}" for x, rate in zip(self.variables, self.field, strict=True)]
        return "\n".join([*equations, "claim it", *(f"on {w} > 0" for w in self.walls), statement])

    def values(self, expression: Expr, states: Array) -> Array:
        return np.asarray(sympy.lambdify(self.variables, expression)(*states) + 0 * states[0])

    def inside(self, states: Array) -> NDArray[np.bool_]:
        walls = (*self.walls, self.subject if self.kind == "invariant" else sympy.S.One)
        return np.asarray(np.all([self.values(wall, states) > 0 for wall in walls], axis=0))


def polynomial(draw: random.Random, variables: tuple[Symbol, ...], *degrees: int) -> Expr:
    monomials = [m for d in degrees for m in combinations_with_replacement(variables, d)]
    chosen = draw.sample(monomials, min(len(monomials), draw.randint(1, 3)))
    return sympy.Add(*(draw.choice((-2, -1, -1, 1, 2)) * sympy.Mul(*m) for m in chosen))


def random_field(draw: random.Random, variables: tuple[Symbol, ...]) -> tuple[Expr, ...]:
    """Generic fields mostly blow up, so most of these have some structure."""
    shape = draw.choice(("generic", "damped", "populations", "mechanical"))
    if shape == "mechanical" and len(variables) == 2:
        x, y = variables
        friction = draw.choice((0, 0, 1, x**2, x**2 - 1, x**2 + y**2 - 1))
        return y, polynomial(draw, (x,), 1, 2) - draw.randint(0, 1) * x**3 - friction * y
    if shape == "populations":
        return tuple(x * polynomial(draw, variables, 0, 1) for x in variables)
    if shape == "damped":
        return tuple(polynomial(draw, variables, 1) - x**3 for x in variables)
    return tuple(polynomial(draw, variables, 1, 2) for _ in variables)


def random_case(seed: int) -> Case:
    draw, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    size = 2 if kind in ("center", "no cycles") else draw.choice((1, 2, 2, 2, 3))
    variables = tuple(map(Symbol, "xyz"[:size]))
    ball = 1 - sum(x**2 for x in variables)
    walls = () if kind == "center" else draw.choice(((), (), variables, variables[:1], (ball,)))
    subject = draw.choice(variables)
    if kind != "limit":
        subject = draw.choice((subject, subject + 1, ball, ball + 3))
    return Case(kind, variables, random_field(draw, variables), walls, subject)


@dataclass(frozen=True)
class Run:
    states: Array
    escaped: bool
    rested: bool

    @property
    def sizes(self) -> Array:
        return np.asarray(np.linalg.norm(self.states, axis=0))


def integrate(case: Case, start: Array) -> Run:
    field = sympy.lambdify([case.variables], case.field)

    def escape(_: float, state: Array) -> float:
        return float(np.abs(state).max() - FAR)

    escape.terminal = True  # type: ignore[attr-defined]
    result = solve_ivp(
        lambda _, state: field(state), (0, HORIZON), start, "LSODA",
        events=escape, dense_output=True, rtol=1e-9, atol=1e-14,
    )  # fmt: skip
    early = result.t[-1] * np.geomspace(1e-7, 1e-3, 50)
    states = result.sol(np.union1d(early, np.linspace(0, result.t[-1], 8000)))
    escaped = result.status != 0
    return Run(states, escaped, not escaped and np.abs(field(states[:, -1])).max() < 1e-9)


def vanishes(gaps: Array, run: Run) -> bool | None:
    _, _, before, last = np.array_split(np.abs(gaps), 4)
    if run.escaped:
        return False if last[-1] > FAR / 10 else None
    if last.max() > 0.05 and last.max() > 0.999 * before.max():
        return False
    return True if last.max() < 1e-9 else None


def returns(run: Run) -> bool | None:
    distances = np.linalg.norm(run.states - run.states[:, :1], axis=0)
    closest = np.array_split(distances, 2)[1].min()
    return False if run.escaped or closest > 0.2 * distances.max() + 1e-6 else None


def cycles(case: Case, run: Run) -> bool | None:
    _, _, before, last = np.array_split(run.states, 4, axis=1)
    if run.escaped or run.rested:
        return False
    same = np.allclose([before.min(1), before.max(1)], [last.min(1), last.max(1)], atol=1e-3)
    return True if same and np.ptp(last, axis=1).max() > 0.1 and case.inside(last).all() else None


def obeys(case: Case, run: Run) -> bool | None:
    """Whether one solution does what the statement says of all."""
    bounded = False if run.escaped else True if run.rested else None
    match case.kind:
        case "always" | "invariant":
            lowest = case.values(case.subject, run.states).min()
            return False if lowest < -1e-5 else True if lowest > 1e-3 and run.rested else None
        case "limit":
            return vanishes(case.values(case.subject, run.states), run)
        case "globally stable":
            return vanishes(run.sizes, run)
        case "periodic":
            return returns(run)
        case "no cycles":
            return opposite(cycles(case, run))
        case "unbounded":
            return opposite(bounded)
    return bounded


def opposite(truth: bool | None) -> bool | None:
    return None if truth is None else not truth


def runs(case: Case, radius: float) -> list[Run]:
    """From a few starts in the region, away from any symmetry."""
    corners = np.array(list(product((1, -1), repeat=len(case.variables)))).T
    starts = np.hstack([corners * size for size in (0.3, 1)]) * radius
    starts *= np.random.default_rng(0).uniform(0.5, 1, starts.shape)
    return [integrate(case, start) for start in starts.T[case.inside(starts)][:8]]


def holds_locally(case: Case) -> bool | None:
    sizes = [run.sizes for run in runs(case, NEAR)]
    if any(size.max() > 300 * NEAR for size in sizes):
        return case.kind == "unstable"
    if all(size.max() < 30 * NEAR and size[-1] < NEAR**3 for size in sizes):
        return case.kind in ("stable", "asymptotically stable")
    return None


def seen(case: Case, state: list[float]) -> bool | None:
    """What integration says of the statement, or of the one solution that is to refute it."""
    if case.kind in LOCAL:
        return holds_locally(case)
    if state:
        return obeys(case, integrate(case, np.array(state)))
    return False if any(obeys(case, run) is False for run in runs(case, 1.5)) else None


@pytest.mark.parametrize("seed", SEEDS)
def test_integration_does_not_contradict_the_verdict(seed: int) -> None:
    case = random_case(seed)
    (block,) = read_text(case.text, "random.lv").blocks
    outcome = decide(block.claim, seconds=SECONDS)
    state = [outcome.counterexample.get(x.name) for x in case.variables]
    if outcome.verdict == "unknown":
        assert outcome.remarks, case.text
    elif all(value is not None and value.is_Rational for value in state):
        assert seen(case, [float(value) for value in state if value is not None]) is not True
    else:
        assert seen(case, []) is not (outcome.verdict == "refuted"), case.text


X, Y = sympy.symbols("x y")
SINK, SADDLE, ROTATION = (-X, -Y), (X, -Y), (-Y, X)


@pytest.mark.parametrize(
    ("kind", "field"),
    [
        ("always", ROTATION), ("invariant", ROTATION), ("limit", ROTATION), ("bounded", SADDLE),
        ("unbounded", SINK), ("periodic", SINK), ("asymptotically periodic", SADDLE),
        ("no cycles", ROTATION), ("globally stable", ROTATION), ("stable", SADDLE),
        ("unstable", SINK), ("asymptotically stable", SADDLE), ("center", SINK),
    ],
)  # fmt: skip
def test_integration_notices_a_false_statement(kind: str, field: tuple[Expr, ...]) -> None:
    assert seen(Case(kind, (X, Y), field, (), X), []) is False
