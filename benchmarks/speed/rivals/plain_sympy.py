"""A community's equilibria by `solve`, and for each the number of unstable eigenvalues."""

import json
import sys
from pathlib import Path

import sympy

rows = [list(map(sympy.Rational, row)) for row in json.loads(Path(sys.argv[1]).read_text())]
species = sympy.Matrix(sympy.symbols(f"x:{len(rows)}"))
field = sympy.Matrix(
    [x * (row[0] + species.dot(row[1:])) for x, row in zip(species, rows, strict=True)]
)
jacobian = field.jacobian(species)
found = []
for point in sympy.solve(list(field), list(species), dict=True):
    if all(value >= 0 for value in point.values()):
        eigenvalues = jacobian.subs(point).eigenvals(multiple=True)
        found.append(sum(complex(value.evalf()).real > 0 for value in eigenvalues))
print(json.dumps(found))
