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


def disguised(field, random, shears=((2, False), (0, False), (1, True), (0, True), (2, True))):
    """By shears, whose inverses are polynomials. Each keeps the origin at p = 0."""
    state, field = (x, y, z), sympy.Matrix(field)
    for place, is_linear in shears:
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
    model = model_of("xyz", field)
    for kind in KINDS:
        text = f"parameters p | {model} | claim c | assume p = 0 | {kind} at (0, 0, 0) in p"
        verdict = decide(claim_of(text), seconds=60).verdict
        assert verdict == ("proved" if kind == planted else "refuted"), kind


def model_of(names, field):
    return " | ".join(f"{name}' = {rate}" for name, rate in zip(names, field, strict=True))


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize("order", [2, 3, 4, 5, "focus"])
def test_stability_follows_the_planted_coefficient(order, sign):
    random = Random(f"{order}{sign}")
    size = sign * sympy.Rational(random.randint(1, 5), 7)
    if order == "focus":
        growth = size * (x**2 + y**2)
        field = [x * growth - 2 * y, y * growth + 2 * x, -z]
    else:
        field = [size * x**order, -2 * y, -z]
    model = model_of("xyz", disguised(field, random, ((1, False), (0, True), (2, True))).subs(p, 0))
    attracts = sign < 0 and order not in (2, 4)
    kind = "asymptotically stable" if attracts else "unstable"
    assert decide(claim_of(f"{model} | claim c | {kind} (0, 0, 0)"), seconds=60).verdict == "proved"


@pytest.mark.parametrize("planted", [0, 1, 2])
def test_planted_cycles_are_counted_in_other_coordinates(planted):
    random = Random(planted)
    shear, shift = random.choice([-2, 1, 2]), random.randint(-2, 2)
    u, v = x + shear * y - shift, random.randint(1, 3) * y
    radii = [-1, *random.sample(range(1, 6), planted)][-max(planted, 1) :]
    growth = random.choice([-1, 1]) * sympy.prod(u**2 + v**2 - radius for radius in radii)
    turned = sympy.Matrix([u * growth - v, v * growth + u])
    model = model_of("xy", sympy.Matrix([u, v]).jacobian([x, y]).solve(turned).expand())
    for count in (planted, 0) if planted == 1 else (planted,):
        verdict = decide(
            claim_of(f"{model} | claim c | exactly {count} cycles"), seconds=60
        ).verdict
        assert verdict == ("proved" if count == planted else "refuted"), count
