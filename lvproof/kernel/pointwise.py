"""The statements that come to one formula in the parameters and the state."""

from __future__ import annotations

from sympy import S

from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import characteristic_factors
from lvproof.kernel.complex_values import Complex, complex_value
from lvproof.kernel.errors import Rejected, Undefined
from lvproof.kernel.formulas import FALSE, all_of, any_of, compare
from lvproof.kernel.meaning import Truth, every
from lvproof.kernel.system import Matrix, System
from lvproof.kernel.terms import Term

Pointwise = (
    claims.Holds | claims.Equilibrium | claims.Jacobian | claims.Eigenvalues | claims.Eigenvector
)


def ranges_over_region(statement: claims.Statement) -> bool:
    """Whether the statement is about the states of the region."""
    if isinstance(statement, claims.Jacobian):
        return statement.point is None
    if isinstance(statement, claims.ReproductionNumber | claims.Bifurcation | claims.Count):
        return False
    at_a_point = claims.Equilibrium | claims.Eigenvalues | claims.Eigenvector
    return not isinstance(statement, at_a_point | claims.Manifolds | claims.Saddle | claims.Center)


def statement_truth(system: System, statement: Pointwise) -> Truth:
    """Where the statement is true."""
    if isinstance(statement, claims.Holds):
        return system.meaning.truth(statement.condition)
    if isinstance(statement, claims.Equilibrium):
        return system.equilibrium(statement.point)[1]
    matrix, known = linearisation(system, statement.point)
    if isinstance(statement, claims.Jacobian):
        return _jacobian(system, statement, matrix, known)
    if isinstance(statement, claims.Eigenvalues):
        return _eigenvalues(system, statement.values, matrix, known)
    return _eigenvector(system, statement, matrix, known)


def linearisation(system: System, point: claims.Point | None) -> tuple[Matrix, Truth]:
    """The Jacobian, at the point if there is one, and where the field has a derivative there."""
    known = Truth(system.analytic, system.has_field.possible)
    size = len(system.variables)
    nothing = ((S.Zero,) * size,) * size
    if point is None:
        return system.jacobian, known
    coordinates, has_point = system.point(point)
    known = system.within(has_point, known, coordinates)
    if known.sure == FALSE:
        return nothing, known
    try:
        return system.jacobian_at(coordinates), known
    except Undefined:
        return nothing, Truth(FALSE, known.possible)


def _jacobian(system: System, statement: claims.Jacobian, matrix: Matrix, known: Truth) -> Truth:
    if [len(row) for row in statement.rows] != [len(matrix)] * len(matrix):
        raise Rejected("the matrix has the wrong size")
    values = [system.meaning.value(entry) for row in statement.rows for entry in row]
    if statement.point is not None:
        for value in values:
            system.require_constant(value.expression, value.defined.sure)
    derived = (entry for row in matrix for entry in row)
    equal = all_of(compare(a, "=", b.expression) for a, b in zip(derived, values, strict=True))
    return every([known, *(value.defined for value in values)]).then(equal)


def _numbers(system: System, terms: tuple[Term, ...], known: Truth) -> tuple[list[Complex], Truth]:
    pairs = [complex_value(system.meaning, term) for term in terms]
    for value, defined in pairs:
        system.require_constant(value.real, value.imaginary, defined.sure)
    return [value for value, _ in pairs], every([known, *(defined for _, defined in pairs)])


def _times(first: list[Complex], second: list[Complex]) -> list[Complex]:
    product = [Complex(S.Zero)] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second):
            product[i + j] += a * b
    return product


def _eigenvalues(system: System, terms: tuple[Term, ...], matrix: Matrix, known: Truth) -> Truth:
    if len(terms) != len(matrix):
        raise Rejected("there must be as many eigenvalues as variables")
    values, known = _numbers(system, terms, known)
    derived, stated = [Complex(S.One)], [Complex(S.One)]
    for factor, power in characteristic_factors(matrix):
        for _ in range(power):
            derived = _times(derived, [Complex(coefficient) for coefficient in factor])
    for value in values:
        stated = _times(stated, [Complex(S.One), -value])
    return known.then(all_of(a.equals(b) for a, b in zip(derived, stated, strict=True)))


def _eigenvector(
    system: System, statement: claims.Eigenvector, matrix: Matrix, known: Truth
) -> Truth:
    if len(statement.vector) != len(matrix):
        raise Rejected("the vector has the wrong number of coordinates")
    (value, *vector), known = _numbers(system, (statement.value, *statement.vector), known)
    image = [
        sum(
            (Complex(entry) * part for entry, part in zip(row, vector, strict=True)),
            Complex(S.Zero),
        )
        for row in matrix
    ]
    equal = all_of(a.equals(value * b) for a, b in zip(image, vector, strict=True))
    return known.then(all_of([any_of(part.nonzero for part in vector), equal]))
