"""The floor for a community: one solve for each face, and if it is feasible the characteristic
polynomial there. With `--count`, which is not timed, Routh's table gives the answers to compare.
"""

import json
import sys
from itertools import combinations, pairwise
from pathlib import Path
from typing import Any

from flint import fmpq, fmpq_mat


def unstable_roots(coefficients: list[Any]) -> int:
    upper, lower = coefficients[::2], coefficients[1::2]
    signs = [upper[0] > 0]
    while lower:
        signs.append(lower[0] > 0)
        ratio = upper[0] / lower[0]
        upper, lower = (
            lower,
            [a - ratio * b for a, b in zip(upper[1:], [*lower[1:], 0], strict=False)],
        )
    return sum(a != b for a, b in pairwise(signs))


rows = [list(map(fmpq, row)) for row in json.loads(Path(sys.argv[1]).read_text())]
growth, matrix, size = [row[0] for row in rows], [row[1:] for row in rows], len(rows)
found = [sum(rate > 0 for rate in growth)]
for count in range(1, size + 1):
    for face in combinations(range(size), count):
        block = fmpq_mat([[matrix[i][j] for j in face] for i in face])
        values = block.solve(fmpq_mat([[-growth[i]] for i in face])).entries()
        if all(value > 0 for value in values):
            point = dict(zip(face, values, strict=True))
            jacobian = fmpq_mat([[point[i] * matrix[i][j] for j in face] for i in face])
            polynomial = jacobian.charpoly()
            if "--count" not in sys.argv:
                continue
            absent = (i for i in range(size) if i not in point)
            rates = (growth[i] + sum(matrix[i][j] * point[j] for j in face) for i in absent)
            invaders = sum(rate > 0 for rate in rates)
            found.append(invaders + unstable_roots(polynomial.coeffs()[::-1]))
print(json.dumps(found))
