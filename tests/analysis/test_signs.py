import random
from itertools import product

import sympy

from lvproof.analysis.algebra.radicals import has_signs
from lvproof.analysis.algebra.signs import contains, cover
from lvproof.kernel.formulas import SIGNS, TRUE


def test_a_cover_has_exactly_the_chosen_cells():
    generator, factors = random.Random(0), sympy.symbols("p q r")
    signs = [frozenset({sign}) for sign in (-1, 0, 1)]
    cells = [dict(zip(factors, own, strict=True)) for own in product(signs, repeat=3)]
    for count in range(len(cells) + 1):
        chosen = generator.sample(cells, count)
        wide = cover(chosen, [cell for cell in cells if cell not in chosen])
        for cell in cells:
            assert any(contains(outer, cell) for outer in wide) == (cell in chosen)


def test_the_sign_of_a_surd_is_told_without_its_root():
    numbers = list(map(sympy.Integer, range(-2, 3)))
    for a, b, root, signs in product(numbers, numbers, numbers[2:], SIGNS.values()):
        assert (has_signs(a, b, root**2, signs) == TRUE) == (sympy.sign(a + b * root) in signs)
