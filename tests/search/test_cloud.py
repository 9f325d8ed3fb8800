"""Clouds share the signs of factors, which must not carry one branch's assumptions to the next."""

import numpy as np
import pytest
import sympy

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.formulas import both, compare
from lvproof.search.arithmetic.cloud import Cloud, present
from lvproof.search.arithmetic.table import SIZE

x, y = sympy.symbols("x y", real=True)


def cloud_and_gap(*assumptions):
    branch = Branch.of(both(compare(y, ">"), compare(x, "!=", y**3 + 1), *assumptions))
    gap = next(factor for factor in present(branch) if factor.poly.total_degree() == 3)
    return Cloud(branch), gap


@pytest.mark.parametrize(
    "assumption", [compare(x, "<"), compare(x, ">="), compare(x**2 + y**2, "=", 20)]
)
def test_signs_are_those_at_the_points_of_this_branch(assumption):
    earlier, gap = cloud_and_gap(compare(x, ">"))
    earlier.sign(gap)
    cloud, same_gap = cloud_and_gap(assumption)
    assert same_gap is gap
    values = cloud.evaluate(gap.poly)[0]
    clear = np.abs(values) > 0.1
    assert clear.sum() > 100
    assert (cloud.sign(gap)[clear] == np.sign(values[clear])).all()


def test_signs_follow_the_points_when_they_move():
    cloud, gap = cloud_and_gap(compare(x, ">"))
    assert {-1, 1} <= set(cloud.sign(gap))
    cloud.move_to({index: np.full(SIZE, 2.0) for index in gap.generators})
    assert set(cloud.sign(gap)) in ({-1}, {1})
