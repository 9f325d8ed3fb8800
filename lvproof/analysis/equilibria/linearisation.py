"""What the Jacobian says of one equilibrium: its type in each case, and its eigenvalues."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from sympy import Expr, S

from lvproof.analysis.algebra.radicals import rationalised
from lvproof.analysis.algebra.signs import (
    MOST_CELLS,
    Cell,
    Reasoner,
    cover,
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
from lvproof.kernel.algebra.opaque import characteristic_factors, tidy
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
from lvproof.search.corrections import eigenvector

READABLE_VALUE = 45
SIMPLE_VALUE = 14
READABLE_VECTOR = 90
READABLE_CRITERION = 1500
MOST_VARIABLES_FOR_VECTORS = 4


@dataclass(frozen=True)
class Kind:
    """The counts of eigenvalues, as they seem to be where `when` holds."""

    when: Formula
    counts: Counts


@dataclass(frozen=True)
class Local:
    """One equilibrium's linearisation, or the `obstacle` to saying anything of it."""

    label: str
    rest: Rest
    kinds: tuple[Kind, ...] = ()
    roles: tuple[Role, ...] = ()
    questions: tuple[Question, ...] = ()
    obstacle: str = ""


def name_of(counts: Counts) -> str:
    if counts == (sum(counts), 0, 0):
        return "sink"
    if counts == (0, sum(counts), 0):
        return "source"
    listed = ", ".join(f"{n} {word}" for n, word in zip(counts, counts._fields, strict=True) if n)
    return f"{'non-hyperbolic' if counts.center else 'saddle'} ({listed})"


def type_question(label: str, rest: Rest, kind: Kind) -> Question:
    statement = claims.Manifolds(point_of(rest.point), *kind.counts)
    words, name = name_of(kind.counts), f"{label}_type"
    return rest.about(label, Question("type", statement, name, words, kind.when))


class _Site:
    """One equilibrium, for the parameters at which the field is analytic there."""

    def __init__(self, scope: Scope, label: str, rest: Rest) -> None:
        self.scope, self.label, self.rest = scope, label, rest
        self.reasoner: Reasoner = scope.reasoner()
        system = self.reasoner.system
        analytic = system.true_at(system.analytic, rest.point)
        self.when = both(rest.when, self.reasoner.simplified(analytic, rest.when))
        self.point = point_of(rest.point)
        self.matrix: Matrix = ()
        try:
            self.matrix = system.jacobian_at(rest.point)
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


def classify(scope: Scope, label: str, rest: Rest) -> Local | None:
    """None if there are too many cases."""
    site = _Site(scope, label, rest)
    if site.obstacle:
        return Local(label, rest, obstacle=site.obstacle)
    cases = list(islice(_cells(site), MOST_CELLS + 1))
    if len(cases) > MOST_CELLS:
        return None
    # Where cells with different counts overlap, all but one are empty, though that was not shown.
    cells = [
        (cell, counts)
        for case, cell, counts in cases
        if not any(overlap(cell, other) for _, other, own in cases if own != counts)
        or site.reasoner.has_example(both(case, formula_of(cell)))
    ]

    def conditions(wanted: set[Counts]) -> list[Formula]:
        chosen = [cell for cell, counts in cells if counts in wanted]
        others = [cell for cell, counts in cells if counts not in wanted]
        return [site.narrowed(formula_of(cell)) for cell in cover(chosen, others)]

    seen = sorted({counts for _, counts in cells}, reverse=True)
    kinds = [Kind(when, counts) for counts in seen for when in conditions({counts})]
    questions = [type_question(label, rest, kind) for kind in kinds]
    questions += [site.stability(True, k.when) for k in kinds if name_of(k.counts) == "sink"]
    repelling = conditions({counts for counts in seen if counts.unstable})
    questions += [site.stability(False, when) for when in repelling]
    factors = factors_in(all_of(kind.when for kind in kinds))
    roles = roles_at(site.reasoner, label, rest, site.matrix, factors)
    return Local(label, rest, tuple(kinds), tuple(roles), tuple(questions))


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
    roles = roles_at(site.reasoner, label, rest, site.matrix, factors_in(stable))
    return Local(label, rest, kinds, tuple(roles), tuple(questions))


def spectrum(scope: Scope, label: str, rest: Rest) -> list[Question]:
    """The Jacobian, eigenvalues and eigenvectors at the point, as far as they are readable."""
    site = _Site(scope, label, rest)
    if site.obstacle or any(size(e) > READABLE_VALUE for row in site.matrix for e in row):
        return []
    questions = []
    if len(site.matrix) > 1:
        rows = (point_of(tuple(map(rationalised, row))) for row in site.matrix)
        jacobian = claims.Jacobian(site.point, tuple(rows))
        questions.append(site.ask("linearisation", jacobian, "jacobian", "Jacobian", site.when))
    cases = list(islice(_eigenvalues(site, characteristic_factors(site.matrix), TRUE), 4))
    for more, values in cases:
        when, shown = site.narrowed(more), [value.shown for value in values]
        if any(size(value) > READABLE_VALUE for value in shown):
            continue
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
