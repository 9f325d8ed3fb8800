"""The matrix-level rules: what each accepts, and a false statement for each hypothesis."""

import random
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq_poly

from lvproof.kernel.check import certify, replay
from lvproof.kernel.communities.rules import Diagonal, Faces, Linearised, count_roots
from lvproof.kernel.errors import Rejected
from lvproof.language import read_text
from lvproof.search.decide import decide

WEAK = "x' = x*(1 - x - y/2)\ny' = y*(1 - y - x/2)\n"
STRONG = "x' = x*(1 - x - 2*y)\ny' = y*(1 - y - 2*x)\n"
CLOSED, OPEN = "on x >= 0, y >= 0\n", "on x > 0, 0 < y\n"
EVEN = Diagonal((Fraction(1), Fraction(1)))
ALL_FOUR = "equilibria (0, 0); (1, 0); (0, 1); (2/3, 2/3)"


def claim_of(model, block):
    return read_text(f"{model}claim c\n{block}", "community.lv").blocks[0].claim


@pytest.mark.parametrize(
    ("model", "block", "plan"),
    [
        (WEAK, CLOSED + ALL_FOUR, Faces()),
        (WEAK, OPEN + "equilibria (2/3, 2/3)", Faces()),
        ("x' = x - x*y\ny' = x*y - y\n", "equilibria (0, 0); (1, 1)", Faces()),
        (WEAK, "equilibrium (1, 0)", Linearised()),
        (STRONG, "saddle (1/3, 1/3)", Linearised()),
        ("x' = x - x*y\ny' = x*y - y\n", "manifolds at (1, 1) = 2 center", Linearised()),
        (WEAK, CLOSED + "unstable (1, 0)", Linearised()),
        (STRONG, CLOSED + "asymptotically stable (1, 0)", Linearised()),
        (WEAK, OPEN + "globally stable (2/3, 2/3)", EVEN),
        ("x' = x - x^2\ny' = y*(x - 1 - y)\n", "on x > 0, y >= 0\nglobally stable (1, 0)", EVEN),
    ],
)
def test_a_true_statement_is_accepted_and_replays(model, block, plan):
    claim = claim_of(model, block)
    assert replay(claim, certify(claim, plan, lambda _: None)[1]).verdict == "proved"


@pytest.mark.parametrize(
    ("model", "block", "plan", "complaint"),
    [
        (WEAK, CLOSED + "equilibria (0, 0); (1, 0); (0, 1)", Faces(), "differs"),
        (WEAK, OPEN + ALL_FOUR, Faces(), "differs"),
        (WEAK, CLOSED + ALL_FOUR + " where 1 < 0", Faces(), "conditional"),
        (WEAK, "on x >= 1\n" + ALL_FOUR, Faces(), "region"),
        (
            "x' = x*(1 - x - y)\ny' = y*(1 - x - y)\n",
            "equilibria (0, 0); (1, 0); (0, 1)",
            Faces(),
            "continuum",
        ),
        ("x' = 1 + x*(1 - x)\n", "equilibrium (0)", Linearised(), "equations"),
        ("x' = x*(1 - x^2)\n", "equilibria (0)", Faces(), "equations"),
        ("x' = x*x/x\n", "equilibrium (0)", Linearised(), "equations"),
        ("parameters a\nassume a^2 < 0\nx' = x\n", "equilibrium (0)", Linearised(), "equations"),
        (WEAK, "equilibrium (1, 1)", Linearised(), "not zero"),
        (WEAK, "saddle (2/3, 2/3)", Linearised(), "eigenvalues"),
        (WEAK, "manifolds at (0, 0) = 2 stable", Linearised(), "eigenvalues"),
        ("x' = x^2\n", "stable (0)", Linearised(), "eigenvalues"),
        ("x' = x^2\n", "on x <= 0\nunstable (0)", Linearised(), "region"),
        ("x' = x*(-1 - x)\n", "on x >= 0\nunstable (-1)", Linearised(), "closure"),
        (STRONG, OPEN + "globally stable (1, 0)", Linearised(), "local"),
        (STRONG, OPEN + "globally stable (1, 0)", EVEN, "definite"),
        (WEAK, OPEN + "globally stable (1, 0)", EVEN, "invade"),
        (WEAK, CLOSED + "globally stable (2/3, 2/3)", EVEN, "absent at the start"),
        (WEAK, OPEN + "unstable (2/3, 2/3)", EVEN, "about stability"),
        ("x' = x*(-1 - x)\n", "globally stable (0)", Diagonal((Fraction(1),)), "may be negative"),
        (
            "x' = x*(-1 - x)\n",
            "on x > 0\nglobally stable (-1)",
            Diagonal((Fraction(1),)),
            "negative coordinate",
        ),
        ("x' = x*(x - 1)\n", "on x > 0\nglobally stable (1)", Diagonal((Fraction(-1),)), "weight"),
    ],
)
def test_a_false_statement_fails_the_hypothesis_that_it_lacks(model, block, plan, complaint):
    with pytest.raises(Rejected, match=complaint):
        certify(claim_of(model, block), plan, lambda _: None)


def test_roots_are_counted_as_they_were_placed():
    rng = random.Random(0)
    for _ in range(300):
        product, real_parts = fmpq_poly([1]), []
        for _ in range(rng.randint(1, 5)):
            real, imaginary = rng.randint(-2, 2), rng.randint(0, 2)
            product *= fmpq_poly(
                [real**2 + imaginary**2, -2 * real, 1] if imaginary else [-real, 1]
            )
            real_parts += [np.sign(real)] * (2 if imaginary else 1)
        assert count_roots(product) == tuple(map(real_parts.count, (-1, 1, 0)))


def equations(growth, interactions):
    rows = (" + ".join(f"({a})*x{j}" for j, a in enumerate(row)) for row in interactions)
    return "".join(f"x{i}' = x{i}*({growth[i]} + {row})\n" for i, row in enumerate(rows))


def test_counts_on_degenerate_communities_are_those_of_the_whole_jacobian():
    rng = np.random.default_rng(0)
    for size in [1, 2, 3, 4] * 25:
        matrix, point = rng.integers(-1, 2, (size, size)), rng.integers(-1, 3, size)
        rates = rng.integers(-1, 2, size) * (point == 0)
        parts = np.linalg.eigvals(np.diag(rates) + np.diag(point) @ matrix).real.round(2)
        counts = f"{sum(parts < 0)} stable, {sum(parts > 0)} unstable, {sum(parts == 0)} center"
        block = f"manifolds at ({', '.join(map(str, point))}) = {counts}"
        claim = claim_of(equations(rates - matrix @ point, matrix), block)
        assert certify(claim, Linearised(), lambda _: None)[0].verdict == "proved"


@pytest.mark.parametrize("size", [2, 3, 4, 8, 16])
@pytest.mark.parametrize("level", [0, 1])
def test_a_singular_face_is_noticed_at_any_size(size, level):
    """FLINT chooses its method by size. Each row sums to 0, so a ray of equilibria is missing."""
    matrix = np.random.default_rng(size).integers(-3, 4, (size, size))
    matrix[:, 0] -= matrix.sum(axis=1)
    region = ", ".join(f"x{k} > 0" for k in range(size))
    claim = claim_of(equations(-level * matrix[:, 0], matrix), f"on {region}\nequilibria none")
    with pytest.raises(Rejected, match="continuum"):
        certify(claim, Faces(), lambda _: None)


@pytest.mark.parametrize("dominant", [True, False])
def test_search_finds_weights_where_equal_ones_fail(dominant):
    """A chain in which each species acts on the next far more than it is acted on."""
    size, back = 6, "1/400" if dominant else "1"
    lines = []
    for k in range(size):
        above = f" - {back}*(x{k + 1} - 1)" if k + 1 < size else ""
        below = f" + 25*(x{k - 1} - 1)" if k else ""
        lines.append(f"x{k}' = x{k}*(1 - x{k}{above}{below})\n")
    region = ", ".join(f"x{k} > 0" for k in range(size))
    claim = claim_of("".join(lines), f"on {region}\nglobally stable ({', '.join('1' * size)})")
    assert decide(claim, seconds=60).certificate["plan"]["is"] == "Diagonal"
