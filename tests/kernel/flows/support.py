"""Hand-made plans, and the three things that the tables of rules ask of them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pytest
import sympy
from sympy import Expr, S

from lvproof.exposition import explained
from lvproof.kernel.check import Plan, Theorem, certify
from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows import stability
from lvproof.kernel.flows.bounds import Dominated, Radial
from lvproof.kernel.flows.comparison import Gronwall, Monotone
from lvproof.kernel.flows.invariance import Darboux
from lvproof.kernel.flows.limits import Settles
from lvproof.kernel.flows.permanence import Permanent
from lvproof.kernel.flows.script import Lasts, Script
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.proving import AtEquilibrium, Follow, Proved, Symbolic, hypotheses
from lvproof.kernel.refuting import Reason, Refuted
from lvproof.kernel.system import System
from lvproof.language import read_text
from lvproof.language.source import Block
from lvproof.search.arithmetic.points import points
from lvproof.search.arithmetic.prover import Prover
from lvproof.search.clock import Clock
from lvproof.search.outcome import Outcome
from tests.exposition.support import unproved

a, w, x, y, z, x_0, y_0 = sympy.symbols("a w x y z x_0 y_0")
ZERO, ONE = S.Zero, S.One
R2 = x**2 + y**2

ROTATION = "x' = -y; y' = x"
RING = "x' = -y + x*(1 - x^2 - y^2); y' = x + y*(1 - x^2 - y^2)"
# Two frequencies in the ratio √2: most solutions fill a torus.
TORUS, TORUS_ENERGY = "x' = -y; y' = x; z' = -2*w; w' = z", R2 + z**2 + 2 * w**2
# Solutions wind for ever towards a circle of equilibria.
WINDING = "let h = 1 - x^2 - y^2; x' = h^2*(x*h - y); y' = h^2*(y*h + x)"
# False only because solutions end.
BLOW_UP = "x' = x^2; limit x - x = 0"

# The steps that show all but the upper bound of this false statement.
RUNAWAY = "x' = 1; on x > 0; bounded"
BELOW = Darboux(x, ">", ZERO), Dominated(-x, (), ZERO)

CONSTANT = "a constant depends on the state"
FOREVER = "known: Forever"
MAXIMAL = "known: Maximal"
INTERVAL = "known: Interval"
SETTLED = "known: Settled"
SMOOTH = "for smoothness"
RATE = "for the rate"
CONTRADICTION = "no contradiction was reached"


def radial(polynomial: Expr, size: int = 1) -> Radial:
    return Radial(polynomial, (1,) * size, (0,) * size)


def lasts(*variables: Expr) -> Lasts:
    """For a field that grows at most linearly."""
    size = sum(variable**2 for variable in variables)
    return Lasts((Gronwall(size, S(4), S(4)), radial(size, len(variables)), Settles()))


def trapped(energy: Expr, size: int = 1) -> Script:
    return Monotone(energy), radial(energy, size), Settles()


@dataclass(frozen=True)
class Case:
    """`text` is a model and one block, with `;` between lines. A script stands for `Follow`."""

    name: str
    text: str
    argument: Script | AtEquilibrium | Symbolic | Permanent | Reason
    complaint: str = ""

    def check(self) -> Theorem:
        return self.certified()[0]

    @cached_property
    def block(self) -> Block:
        lines = self.text.split("; ")
        model = [line for line in lines if "' =" in line or line.startswith(("let", "param"))]
        source = "\n".join([*model, "claim it", *(line for line in lines if line not in model)])
        return read_text(source, "test.lv").blocks[0]

    def certified(self) -> tuple[Theorem, dict[str, Any]]:
        block = self.block
        system, prover = System(block.claim), Prover(Clock(600))
        plan: Plan
        if isinstance(self.argument, tuple | AtEquilibrium | Symbolic | Permanent):
            names = system.parameters + system.variables
            example = next(points(hypotheses(system).sure, names, prover))
            argument = Follow(self.argument) if isinstance(self.argument, tuple) else self.argument
            plan = Proved(tuple(example[name] for name in names), argument)
        else:
            plan = Refuted((), self.argument)
        return certify(block.claim, plan, prover.lemma, explain=True)


def each(*cases: Case) -> pytest.MarkDecorator:
    return pytest.mark.parametrize("case", cases, ids=[case.name for case in cases])


def assert_accepted(case: Case) -> None:
    """And its record can be told, both as an argument and in full."""
    theorem, certificate = case.certified()
    assert theorem.record.parts
    told = explained(Outcome(theorem.verdict, certificate), case.block)
    assert told.derivation
    assert told.checks
    assert unproved(case.block, told) == []


def assert_rejected(case: Case) -> None:
    assert case.complaint
    with pytest.raises(Rejected, match=re.escape(case.complaint)):
        case.check()


def assert_only_obstacle(case: Case) -> None:
    """The plan is rejected, and would give a wrong verdict if that one check were left out."""
    assert_rejected(case)

    def waived(check: Callable[..., None]) -> Callable[..., None]:
        def lenient(*arguments: Any, **options: Any) -> None:
            try:
                check(*arguments, **options)
            except Rejected as error:
                if case.complaint not in str(error):
                    raise

        return lenient

    checks = (
        (Context, "require"),
        (Solution, "need"),
        (Solution, "use"),
        (System, "require_constant"),
    )
    with pytest.MonkeyPatch.context() as patch:
        for owner, name in (*checks, (stability, "_need")):
            patch.setattr(owner, name, waived(getattr(owner, name)))
        assert case.check().verdict in ("proved", "refuted")
