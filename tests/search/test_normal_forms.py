"""Normal forms, disguised by changes of coordinates and of the parameter, keep their verdicts."""

from random import Random

import pytest
import sympy

from lvproof.search.decide import decide
from tests.kernel.support import claim_of

x, y, z, p = sympy.symbols("x y z p")
KINDS = (
    "fold",
    "transcritical",
    "supercritical pitchfork",
    "subcritical pitchfork",
    "supercritical hopf",
    "subcritical hopf",
)


def normal_form(kind, random):
    size = sympy.Rational(random.randint(1, 5), 7) * (-1 if "super" in kind else 1)
    rates = [random.choice([-2, -1, 3]) for _ in range(2)]
    if "hopf" in kind:
        radial = p + size * (x**2 + y**2)
        return [x * radial - rates[0] * y, y * radial + rates[0] * x, rates[1] * z]
    centre = {"fold": p + size * x**2, "transcritical": x * (p + size * x)}
    return [centre.get(kind, p * x + size * x**3), rates[0] * y, rates[1] * z]


def disguised(field, random):
    """By shears, whose inverses are polynomials. Each keeps the origin at p = 0."""
    state, field = (x, y, z), sympy.Matrix(field)
    for place, is_linear in zip([2, 0, 1, 0, 2], [False, False, True, True, True], strict=True):
        u, v = (name for name in state if name != state[place])
        terms = (u, v, p) if is_linear else (u * u, u * v, v * p)
        shift = sum(random.randint(-2, 2) * term for term in terms)
        field = field.subs(state[place], state[place] + shift)
        field[place] -= sum(shift.diff(name) * field[k] for k, name in enumerate(state))
    return field.subs(p, random.choice([-2, 3]) * p + p**2)


@pytest.mark.parametrize("planted", KINDS)
def test_only_the_planted_bifurcation_is_proved(planted):
    random = Random(planted)
    field = disguised(normal_form(planted, random), random)
    model = " | ".join(f"{name}' = {rate}" for name, rate in zip("xyz", field, strict=True))
    for kind in KINDS:
        text = f"parameters p | {model} | claim c | assume p = 0 | {kind} at (0, 0, 0) in p"
        verdict = decide(claim_of(text), seconds=60).verdict
        assert verdict == ("proved" if kind == planted else "refuted"), kind
