"""What the Jacobian says of one equilibrium: its type in each case, and its eigenvalues."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product

import numpy as np
from sympy import Expr, S

from lvproof.analysis.algebra.names import Glossary
from lvproof.analysis.algebra.radicals import rationalised
from lvproof.analysis.algebra.sampling import draw
from lvproof.analysis.algebra.signs import (
    MOST_CELLS,
    Cell,
    Reasoner,
    cover,
    equations_in,
    factored,
    factors_in,
    formula_of,
    overlap,
    size,
)
from lvproof.analysis.equilibria.listing import Rest
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.proving.questions import Question, Topic, point_of
from lvproof.analysis.thresholds.roles import Role, roles_at
from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import Opaque, characteristic_factors, tidy
from lvproof.kernel.algebra.ratio import coefficients
from lvproof.kernel.complex_values import Complex
from lvproof.kernel.errors import Undefined
from lvproof.kernel.formulas import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    both,
    compare,
    conjuncts,
    defined,
)
from lvproof.kernel.functions import Power, sqrt
from lvproof.kernel.spectrum import Counts, all_stable, count_cases, some_unstable
from lvproof.kernel.system import Matrix, Vector
from lvproof.language.printer import print_expr, term_from_expr
from lvproof.numerics.system import System as NumericalSystem
from lvproof.search.arithmetic.points import approximate
from lvproof.search.corrections import eigenvector
from lvproof.search.flows.against.simulation import compiled

READABLE_VALUE = 45
SIMPLE_VALUE = 14
READABLE_VECTOR = 90
_SAMPLES, _SPREAD = 2000, 4.0
READABLE_CRITERION = 1500
MOST_VARIABLES_FOR_VECTORS = 4
# An eigenvalue this near the imaginary axis, for the size of the largest, is left to exact methods.
_DOUBT = 1e-13


@dataclass(frozen=True)
class Kind:
    """The counts of eigenvalues, as they seem to be where `when` holds."""

    when: Formula
    counts: Counts


@dataclass(frozen=True)
class Local:
    """One equilibrium's linearisation, or the `obstacle` to saying anything of it.

    `names` has its thresholds too. `spectrum` has the eigenvalues of a numerical one, roughly.
    """

    label: str
    rest: Rest
    kinds: tuple[Kind, ...] = ()
    roles: tuple[Role, ...] = ()
    questions: tuple[Question, ...] = ()
    obstacle: str = ""
    names: Glossary | None = None
    spectrum: tuple[complex, ...] = ()


def name_of(counts: Counts, totals: int = 0) -> str:
    """Each conserved total adds one zero eigenvalue, which is left out of the type on a level."""
    if 0 < totals <= counts.center and sum(counts) > totals:
        return f"{name_of(counts._replace(center=counts.center - totals))} within its level"
    if counts == (sum(counts), 0, 0):
        return "sink"
    if counts == (0, sum(counts), 0):
        return "source"
    listed = ", ".join(f"{n} {word}" for n, word in zip(counts, counts._fields, strict=True) if n)
    return f"{'non-hyperbolic' if counts.center else 'saddle'} ({listed})"


def type_question(label: str, rest: Rest, kind: Kind, totals: int = 0) -> Question:
    statement = claims.Manifolds(rest.terms, *kind.counts)
    words, name = name_of(kind.counts, totals), f"{label}_type"
    return rest.about(label, Question("type", statement, name, words, kind.when))


class _Site:
    """One equilibrium, for the parameters at which the field is analytic there."""

    def __init__(self, scope: Scope, label: str, rest: Rest) -> None:
        self.scope, self.label, self.rest = scope, label, rest
        self.reasoner: Reasoner = scope.reasoner()
        system = self.reasoner.system
        analytic = system.true_at(system.analytic, rest.point)
        self.when = both(rest.when, self.reasoner.simplified(analytic, rest.when))
        self.point = rest.terms
        self.matrix: Matrix = ()
        try:
            self.matrix = _without_functions(system.jacobian_at(rest.point), rest)
        except Undefined:
            self.when = FALSE
        self.obstacle = "The field is not analytic there." if self.when == FALSE else ""
        if rest.implicit and rest.near is None and not self.reasoner.has_example(rest.when):
            self.obstacle = "No exact example of it was found, and a proof needs one."

    def narrowed(self, more: Formula) -> Formula:
        if more == TRUE or self.rest.near is not None:
            return both(self.when, more)
        return self.reasoner.simplified(both(self.when, more))

    def ask(
        self, topic: Topic, statement: claims.Statement, name: str, words: str, when: Formula
    ) -> Question:
        on = self.scope.on if topic == "stability" else TRUE
        name = f"{self.label}_{name}"
        return self.rest.about(self.label, Question(topic, statement, name, words, when, on))

    def stability(self, stable: bool, when: Formula) -> Question:
        statement = claims.Stability("asymptotically stable" if stable else "unstable", self.point)
        name = "attracts" if stable else "unstable"
        return self.ask("stability", statement, name, statement.kind, when)

    def local(
        self, kinds: Sequence[Kind], questions: Sequence[Question], oscillating: Sequence[Expr]
    ) -> Local:
        factors = factors_in(all_of(question.when for question in questions))
        roles = roles_at(self.reasoner, self.label, self.rest, self.matrix, factors, oscillating)
        names, number = self.scope.names, self.label[1:]
        for factor in factors:
            stem = "H" if factor in oscillating else "T"
            names = names.learning(self.reasoner, [factor], stem + number)
        found = Local(self.label, self.rest, tuple(kinds), tuple(roles), tuple(questions))
        return replace(found, names=names)


def _without_functions(matrix: Matrix, rest: Rest) -> Matrix:
    """With a power or an exponential replaced by the value that the root's equation gives it."""
    if not rest.is_described or len(rest.equations) != 1:
        return matrix
    field = Opaque([*rest.equations, *(entry for row in matrix for entry in row)])
    top, ratios = field.ratio(*rest.equations).top, [list(map(field.ratio, row)) for row in matrix]
    for place, function in enumerate(field.unknowns):
        parts = [] if function.is_Symbol else list(map(field.expanded, coefficients(top, place)))
        if len(parts) == 2 and function.free_symbols & set(rest.indices):
            field.unknowns[place] = -parts[0] / parts[1]
            return tuple(tuple(tidy(field.factored(entry)) for entry in row) for row in ratios)
    return matrix


def classify(scope: Scope, label: str, rest: Rest) -> Local | None:
    """None if there are too many cases."""
    if (found := _numerically(scope, label, rest)) is not None:
        return found
    site = _Site(scope, label, rest)
    if site.obstacle:
        return Local(label, rest, obstacle=site.obstacle)
    cases = list(islice(_sampled_cells(site) or _cells(site), MOST_CELLS + 1))
    if len(cases) > MOST_CELLS:
        return None

    def is_doubtful(cell: Cell, counts: Counts) -> bool:
        """Where cells with different counts overlap, all but one are empty, though that was not
        shown. So is many a case with an imaginary pair."""
        is_pair = bool(cell) and counts.center >= 2 + totals
        return is_pair or any(overlap(cell, other) for _, other, own in cases if own != counts)

    def is_met(case: Formula, cell: Cell) -> bool:
        return site.reasoner.has_example(both(case, formula_of(cell)))

    totals = len(scope.totals)
    kinds, questions = _typed(site, [c for c in cases if not is_doubtful(*c[1:]) or is_met(*c[:2])])
    pairs = (kind.when for kind in kinds if kind.counts.center == 2 + totals)
    return site.local(kinds, questions, [e for when in pairs for e in equations_in(when)])


def _typed(
    site: _Site, cases: Sequence[tuple[Formula, Cell, Counts]]
) -> tuple[list[Kind], list[Question]]:
    def conditions(wanted: set[Counts]) -> list[Formula]:
        chosen = [cell for _, cell, counts in cases if counts in wanted]
        others = [cell for _, cell, counts in cases if counts not in wanted]
        return [site.narrowed(formula_of(cell)) for cell in cover(chosen, others)]

    seen, totals = sorted({counts for *_, counts in cases}, reverse=True), len(site.scope.totals)
    kinds = [Kind(when, counts) for counts in seen for when in conditions({counts})]
    questions = [type_question(site.label, site.rest, kind, totals) for kind in kinds]
    questions += [site.stability(True, k.when) for k in kinds if _attracts(k.counts, totals)]
    repelling = conditions({counts for counts in seen if counts.unstable and not totals})
    return kinds, questions + [site.stability(False, when) for when in repelling]


def _attracts(counts: Counts, totals: int) -> bool:
    return not counts.unstable and counts.center == totals


def _numerically(scope: Scope, label: str, rest: Rest) -> Local | None:
    """The type of an isolated root, from floating point. None if that leaves it in doubt."""
    if rest.near is None or any(x.free_symbols for x in rest.near) or not scope.is_numerical:
        return None
    point, totals = np.array([[approximate(x)] for x in rest.near]), len(scope.totals)
    (matrix,) = NumericalSystem(scope.section.model, {}).jacobians(point)
    if not np.isfinite(matrix).all():
        return None
    values = sorted(np.linalg.eigvals(matrix), key=abs)[totals:]
    if any(abs(value.real) <= _DOUBT * abs(values[-1]) for value in values):
        return None
    unstable = sum(int(value.real > 0) for value in values)
    kind = Kind(rest.when, Counts(len(values) - unstable, unstable, totals))
    questions = [type_question(label, rest, kind, totals)]
    # The other rules need an exact example, which an enclosure does not give.
    if not rest.enclosed and not (totals and unstable):
        statement = claims.Stability(
            "unstable" if unstable else "asymptotically stable", rest.terms
        )
        name = f"{label}_{'unstable' if unstable else 'attracts'}"
        asked = Question("stability", statement, name, statement.kind, rest.when, scope.on)
        questions.append(rest.about(label, replace(asked, long_shot=True)))
    ordered = sorted(map(complex, values), key=lambda value: (-value.real, -value.imag))
    return Local(label, rest, (kind,), (), tuple(questions), spectrum=tuple(ordered))


def _sampled_cells(site: _Site) -> list[tuple[Formula, Cell, Counts]]:
    """The cases, if samples show the determinants to decide the type. Past the second degree, the
    other Hurwitz minors are long, and where their signs are fixed that is slow to show."""
    reasoner, rest = site.reasoner, site.rest
    if rest.indices or rest.equations or site.scope.totals or site.scope.is_numerical:
        return []
    monics = [monic for monic, _ in characteristic_factors(site.matrix)]
    values = draw(reasoner, site.when, TRUE, _SAMPLES, _SPREAD) if len(monics[-1]) > 3 else None
    if values is None:
        return []
    constants = all_of(compare(monic[-1], ">") for monic in monics)
    factors = factors_in(reasoner.reduced(constants, site.when))
    zeros = np.zeros(len(next(iter(values.values()))))
    with np.errstate(all="ignore"):
        matrices = np.array([[compiled(e)(values) + zeros for e in row] for row in site.matrix])
        signs = np.array([np.sign(compiled(f)(values)) for f in factors]).reshape(-1, len(zeros))
    parts = np.linalg.eigvals(np.nan_to_num(matrices.transpose(2, 0, 1))).real
    clear = np.abs(parts).min(axis=1) > 1e-7 * np.abs(parts).max(axis=1)
    seen = set(
        zip(map(tuple, signs.T[clear].tolist()), (parts[clear] > 0).sum(axis=1), strict=True)
    )
    unstable = {key: int(count) for key, count in seen}
    if len(unstable) < len(seen):
        return []
    known, found = both(reasoner.given, site.when), []
    for cell in reasoner.cells(site.when, factors):
        around = list(product(*(cell[f] - {0} or (-1, 1) for f in factors)))
        if all(key in unstable for key in around):
            least, most = (pick(unstable[key] for key in around) for pick in (min, max))
            found.append((known, cell, Counts(len(site.matrix) - most, least, most - least)))
    return found


def _cells(site: _Site) -> Iterator[tuple[Formula, Cell, Counts]]:
    reasoner = site.reasoner
    known = both(reasoner.given, site.when)
    cases = count_cases(reasoner.trial.context, known, site.matrix)
    if len({counts for _, counts in cases}) == 1:
        yield known, {}, cases[0][1]
        return
    for case, counts in cases:
        pivots = all_of(part for part in conjuncts(case) if part not in conjuncts(known))
        for cell in reasoner.cells(case, factors_in(reasoner.reduced(pivots, site.when))):
            yield case, cell, counts


def criteria(scope: Scope, label: str, rest: Rest) -> Local:
    """The Routh–Hurwitz conditions as they stand, for an equilibrium with too many cases."""
    site, questions = _Site(scope, label, rest), []
    kinds: tuple[Kind, ...] = ()
    with site.reasoner.trial.prover.hurried():
        stable = site.reasoner.reduced(all_stable(site.matrix), site.when)
        unstable = site.reasoner.reduced(some_unstable(site.matrix), site.when)
    if stable != FALSE and sum(map(size, factors_in(stable))) <= READABLE_CRITERION:
        kinds = (Kind(both(site.when, stable), Counts(len(rest.point), 0, 0)),)
        questions.append(site.stability(True, kinds[0].when))
    if unstable != FALSE and sum(map(size, factors_in(unstable))) <= READABLE_CRITERION:
        questions.append(site.stability(False, both(site.when, unstable)))
    return site.local(kinds, questions, [])


def spectrum(scope: Scope, label: str, rest: Rest) -> list[Question]:
    """The Jacobian, eigenvalues and eigenvectors at the point, as far as they are readable."""
    if rest.implicit and (scope.is_numerical or len(rest.point) > 1):
        return []
    site, short = _Site(scope, label, rest), scope.names.shortened
    if site.obstacle or any(size(e) > READABLE_VALUE for row in site.matrix for e in row):
        return []
    questions = []
    if len(site.matrix) > 1:
        rows = (point_of(tuple(short(rationalised(entry)) for entry in row)) for row in site.matrix)
        jacobian = claims.Jacobian(site.point, tuple(rows))
        questions.append(site.ask("linearisation", jacobian, "jacobian", "Jacobian", site.when))
    cases = list(islice(_eigenvalues(site, characteristic_factors(site.matrix), TRUE), 4))
    for more, values in cases:
        when, shown = site.narrowed(more), [value.shown for value in values]
        if any(size(value) > READABLE_VALUE for value in shown):
            continue
        shown = [value if value.has(S.ImaginaryUnit, Power) else short(value) for value in shown]
        statement = claims.Eigenvalues(site.point, point_of(tuple(shown)))
        words = f"eigenvalues {', '.join(map(print_expr, shown))}"
        questions.append(site.ask("linearisation", statement, "eigenvalues", words, when))
        if len(cases) == 1 and not rest.indices and 1 < len(values) <= MOST_VARIABLES_FOR_VECTORS:
            questions += (q for v in dict.fromkeys(values) for q in _eigenvector(site, v, when))
    return questions


def _eigenvalues(
    site: _Site, factors: list[tuple[list[Expr], int]], more: Formula
) -> Iterator[tuple[Formula, list[Complex]]]:
    """One list for each way in which the quadratic factors may have real or complex roots."""
    if not factors:
        yield more, []
        return
    (monic, power), *others = factors
    options: list[tuple[Formula, list[Complex]]] = []
    if len(monic) == 2:
        options.append((TRUE, [Complex(rationalised(-monic[1]))]))
    elif len(monic) == 3 and _is_readable(square := tidy(monic[1] ** 2 - 4 * monic[2])):
        middle, signs = tidy(-monic[1] / 2), site.reasoner.signs(both(site.when, more), square)
        if 1 in signs or -1 not in signs:
            spread = _root(site, square) / 2
            pair = [Complex(middle + spread), Complex(middle - spread)]
            options.append((compare(square, ">=") if -1 in signs else TRUE, pair))
        if -1 in signs:
            spread = _root(site, -square) / 2
            pair = [Complex(middle, spread), Complex(middle, -spread)]
            options.append((compare(square, "<") if 1 in signs else TRUE, pair))
    for condition, values in options:
        for narrower, rest in _eigenvalues(site, others, both(more, condition)):
            yield narrower, values * power + rest


def _is_readable(square: Expr) -> bool:
    """Short, and with no symbolic root that would end up inside another."""
    roots = square.atoms(Power)
    return size(square) <= READABLE_VALUE and not any(root.free_symbols for root in roots)


def _root(site: _Site, square: Expr) -> Expr:
    """A square root, of either sign, with the squares that cannot vanish taken out."""
    outside = S.One
    for factor, power in factored(square)[1]:
        if power < 0 or site.reasoner.knows(site.when, compare(factor, "!=")):
            outside *= factor ** (power // 2)
    return outside * sqrt(tidy(square / outside**2))


def _eigenvector(site: _Site, value: Complex, when: Formula) -> Iterator[Question]:
    # Conjugate eigenvalues have conjugate vectors.
    if value.imaginary.could_extract_minus_sign() or size(value.shown) > SIMPLE_VALUE:
        return
    vector: Vector | None = eigenvector(site.matrix, value)
    if vector is None or sum(map(size, vector)) > READABLE_VECTOR:
        return
    finite = site.reasoner.simplified(all_of(map(defined, vector)), when)
    statement = claims.Eigenvector(site.point, term_from_expr(value.shown), point_of(vector))
    words = f"eigenvector for {print_expr(value.shown)}"
    if finite != FALSE:
        yield site.ask("linearisation", statement, "eigenvector", words, both(when, finite))
