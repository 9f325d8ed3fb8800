"""Tells the proof or the failure of a reproduction number or of a bifurcation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sympy import Expr

from lvproof.exposition.algebra import matrices
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.phrases import joined, optional, say, sentence, series
from lvproof.kernel import claims, terms
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.context import Context
from lvproof.kernel.formulas import TRUE, Formula, compare, conjuncts
from lvproof.kernel.record import Lemma, Role, Step
from lvproof.kernel.system import Matrix, Vector
from lvproof.kernel.terms import Relation
from lvproof.kernel.thresholds.bifurcations import SIGN_OF, CentreManifold
from lvproof.kernel.thresholds.branches import Half, halves, in_region
from lvproof.kernel.thresholds.reduction import Steady
from lvproof.kernel.thresholds.reproduction import Generations
from lvproof.kernel.thresholds.requirements import Requirement, first_unmet
from lvproof.kernel.thresholds.resolvent import ZERO
from lvproof.kernel.thresholds.rules import Criterion
from lvproof.kernel.thresholds.unfolding import Unfolding
from lvproof.language.sentences import Rows, Sentence

_COEFFICIENTS = {
    Role.PUSH: "the derivative of the reduced field by the parameter",
    Role.QUADRATIC: "the second derivative of the reduced field",
    Role.MIXED: "the mixed derivative of the reduced field",
    Role.CUBIC: "the third derivative of the reduced field",
    Role.BRANCHES: "the discriminant of its terms of second order",
    Role.CROSSING: "the derivative of the pair's real part by the parameter",
    Role.LYAPUNOV: "the first Lyapunov coefficient, up to a positive factor,",
}
_QUANTITIES = _COEFFICIENTS | {
    Role.INFECTIONS: "an entry of F",
    Role.TRANSFERS: "an entry of V off its diagonal",
    Role.REMOVAL: "a leading principal minor of V",
}
_WANTED: dict[Relation | None, str] = {
    "=": "be 0",
    "!=": "not be 0",
    "<": "be negative",
    ">": "be positive",
    "<=": "not be positive",
    ">=": "not be negative",
}
_AT_ONCE = {
    Role.EQUILIBRIUM: "Then the point is undefined, or is no equilibrium.",
    Role.DEFINED: "Then the stated value is undefined.",
    Role.UNINFECTED: "Then an infected variable is not 0 at the point.",
    Role.ANALYTIC: "Then a rate has no derivative at the point.",
}


class _Recorded(Context):
    """Goes through a rule again, with just the lemmas that the kernel had for it."""

    def __init__(self, step: Step) -> None:
        super().__init__(lambda _: None)
        self._lemmas = [check.lemma for check in step.checks if check.lemma]

    def refutation(self, formula: Formula) -> Lemma | None:
        parts = set(conjuncts(formula))
        return next((lemma for lemma in self._lemmas if parts >= set(lemma.impossible)), None)

    def require(
        self, role: Role, premises: Formula, goal: Formula, subject: Expr | None = None
    ) -> None:
        pass


def threshold(setting: Setting, step: Step, rule: Criterion) -> list[Sentence]:
    system, statement = setting.system, setting.system.claim.statement
    known = system.assumptions.possible
    met = list(rule.requirements(_Recorded(step), system, known))
    if isinstance(statement, claims.ReproductionNumber):
        return list(_reproduction(setting, known, statement, met))
    if isinstance(statement, claims.Bifurcation) and isinstance(rule, CentreManifold):
        return list(_bifurcation(setting, known, statement, rule, met))
    raise TypeError("the rule is not about this statement")


def unmet(setting: Setting, step: Step, rule: Criterion) -> Iterator[Sentence]:
    system, statement, context = setting.system, setting.system.claim.statement, _Recorded(step)
    failed = first_unmet(context, rule.requirements(context, system, TRUE))
    if failed.role in _AT_ONCE:
        yield sentence(_AT_ONCE[failed.role])
    elif isinstance(statement, claims.ReproductionNumber):
        found = Generations(system, statement)
        yield _splitting(setting, found)
        if failed.role in (Role.EIGENVALUE, Role.DOMINANT):
            yield _next_generation(setting, TRUE, found)
            text = "is no root" if failed.role is Role.EIGENVALUE else "is not the largest root"
            value = tidy(system.meaning.value(statement.value).expression)
            yield sentence("The stated value {} {}.", setting.term(value), text)
    elif isinstance(statement, claims.Bifurcation) and isinstance(rule, CentreManifold):
        yield from _no_bifurcation(setting, statement, rule, failed.role)
    if failed.role in _QUANTITIES and failed.subject is not None:
        name, wanted = _QUANTITIES[failed.role], _WANTED[failed.relation]
        yield sentence("{} is {}, and should {}.", name, setting.term(failed.subject), wanted)


def _rows(setting: Setting, matrix: Matrix) -> Rows:
    return setting.notation.rows(matrix)


def _vector(setting: Setting, vector: Vector) -> Sentence:
    return say("{}", setting.notation.written(vector))


def _sign(setting: Setting, known: Formula, value: Expr, relation: Relation) -> Sentence:
    if value.is_Rational:
        return say("{}", setting.term(value))
    sharper = setting.sign(known, value) if relation == "!=" else None
    return signed(setting, known, value, sharper if sharper in ("<", ">") else relation)


def _signs(setting: Setting, known: Formula, met: Sequence[Requirement], *roles: Role) -> Sentence:
    """Those of the requirements in these roles that cannot be read off."""
    plain = setting.plain(known)
    return joined(
        (
            _sign(setting, known, r.subject, r.relation)
            for r in dict.fromkeys(met)
            if r.role in roles and r.subject is not None and r.relation
            if not setting.is_evident(plain, r.truth.sure)
        ),
        "; ",
    )


def _splitting(setting: Setting, found: Generations) -> Sentence:
    return sentence(
        "In {}, the Jacobian at {} is F − V, with the new infections F = {} and the transfers "
        "V = {}.",
        setting.listed(found.infected),
        setting.coordinates,
        _rows(setting, found.new),
        _rows(setting, found.transfers),
    )


def _next_generation(setting: Setting, known: Formula, found: Generations) -> Sentence:
    return sentence(
        "The next-generation matrix, F times the inverse of V, is {}, with the characteristic "
        "polynomial {}.",
        _rows(setting, found.matrix),
        setting.term(matrices.polynomial(setting, known, found.matrix)),
    )


def _reproduction(
    setting: Setting, known: Formula, statement: claims.ReproductionNumber, met: list[Requirement]
) -> Iterator[Sentence]:
    found = Generations(setting.system, statement)
    yield sentence("The field and the infected variables vanish at {}.", setting.coordinates)
    yield _splitting(setting, found)
    yield sentence(
        "F has no negative entry, and V no positive one off its diagonal{}.",
        optional(": {}", _signs(setting, known, met, Role.INFECTIONS, Role.TRANSFERS)),
    )
    yield sentence(
        "Each leading principal minor of V is positive ({}), so its eigenvalues have positive "
        "real parts.",
        _signs(setting, known, met, Role.REMOVAL)
        if not all(setting.is_evident(setting.plain(known), compare(m, ">")) for m in found.minors)
        else setting.listed(found.minors),
    )
    yield _next_generation(setting, known, found)
    yield sentence(
        "It has the root {}, and no larger one, as no coefficient is negative when its factors are "
        "expanded about that root{}.",
        statement.value,
        optional(": {}", _signs(setting, known, met, Role.DOMINANT)),
    )
    yield sentence("By the Perron–Frobenius theorem that root is the spectral radius.")


def _linearisation(setting: Setting, known: Formula, unfolding: Unfolding) -> Sentence:
    return sentence(
        "The field vanishes at {}, where its Jacobian is {}, with the characteristic polynomial "
        "{}.",
        setting.coordinates,
        _rows(setting, unfolding.jacobian),
        setting.term(matrices.polynomial(setting, known, unfolding.jacobian)),
    )


def _bifurcation(
    setting: Setting,
    known: Formula,
    statement: claims.Bifurcation,
    rule: CentreManifold,
    met: list[Requirement],
) -> Iterator[Sentence]:
    unfolding = Unfolding(setting.system, statement, dict(rule.solved))
    if rule.solved:
        values = (setting.chain(known, x, ("=", v)) for x, v in rule.solved)
        yield sentence("At the bifurcation {}.", series(values))
    yield _linearisation(setting, known, unfolding)
    if statement.kind == "hopf":
        yield sentence(
            "By the Routh–Hurwitz count its only roots on the imaginary axis are a simple pair, "
            "whose frequency has the square {}.",
            _sign(setting, known, rule.square, ">"),
            by="Routh–Hurwitz",
        )
    else:
        yield sentence("So 0 is a simple eigenvalue, and no other is on the imaginary axis.")
        yield _projection(setting, Steady(unfolding, ZERO, rule.pivot))
    for part in met:
        if part.role in _COEFFICIENTS and part.subject is not None and part.relation:
            shown = _sign(setting, known, part.subject, part.relation)
            yield sentence("{} is {}.", _COEFFICIENTS[part.role], shown)
    if statement.direction in ("forward", "backward"):
        yield from _direction(setting, known, statement, rule, unfolding)


def _projection(setting: Setting, steady: Steady) -> Sentence:
    if len(steady.right) == 1:
        return sentence("With one variable, the reduced field is the field itself.")
    return sentence(
        "Its right and left eigenvectors {} and {} reduce the field to the centre manifold.",
        _vector(setting, tuple(entry.real for entry in steady.right)),
        _vector(setting, tuple(entry.real for entry in steady.left)),
    )


def _halves(unfolding: Unfolding, rule: CentreManifold) -> list[Half]:
    return halves(Steady(unfolding, ZERO, rule.pivot), rule.face, rule.common_face)


def _branches(setting: Setting, unfolding: Unfolding, found: list[Half]) -> Sentence:
    first, second = (half for half in found if half.side > 0)
    kept = (compare(x, "=", value) for x, value in first.face.items())
    return sentence(
        "So two branches of equilibria cross, with the derivatives {} and {} by {}{}.",
        _vector(setting, first.tangent),
        _vector(setting, second.tangent),
        terms.Name(unfolding.parameter.name),
        optional("; the first keeps {}", series(map(setting.notation.condition, kept))),
    )


def _direction(
    setting: Setting,
    known: Formula,
    statement: claims.Bifurcation,
    rule: CentreManifold,
    unfolding: Unfolding,
) -> Iterator[Sentence]:
    found, relation = _halves(unfolding, rule), SIGN_OF[statement.direction]
    yield _branches(setting, unfolding, found)
    for place, half in enumerate(found):
        if setting.follows(known, in_region(unfolding, half).sure):
            yield sentence(
                "Near the point the region holds only the half of the {} branch on which {} is {}.",
                "first" if place < 2 else "second",
                terms.Name(statement.parameter),
                "larger" if half.side > 0 else "smaller",
            )
            shown = _sign(setting, known, half.growth, relation)
            yield sentence("Along it the small eigenvalue leaves 0 at the rate {}.", shown)
            return
    yield sentence(
        "Near the point the region holds just one half of one branch, on which the small "
        "eigenvalue is {}.",
        "negative" if relation == "<" else "positive",
        by="computation",
    )


def _no_bifurcation(
    setting: Setting, statement: claims.Bifurcation, rule: CentreManifold, role: Role
) -> Iterator[Sentence]:
    unfolding, is_hopf = Unfolding(setting.system, statement, {}), statement.kind == "hopf"
    yield _linearisation(setting, TRUE, unfolding)
    if role is Role.SINGULAR:
        yield sentence("So 0 is {} eigenvalue.", "an" if is_hopf else "no")
    elif role is Role.AXIS:
        wanted = "one simple pair" if is_hopf else "a simple 0"
        yield sentence("So the eigenvalues on the imaginary axis are not just {}.", wanted)
    elif not is_hopf:
        yield _projection(setting, Steady(unfolding, ZERO, rule.pivot))
    if role is Role.DIRECTION:
        found = _halves(unfolding, rule)
        yield _branches(setting, unfolding, found)
        inside = [h for h in found if setting.follows(TRUE, in_region(unfolding, h).sure)]
        if len(inside) == 1 and not setting.follows(
            TRUE, compare(inside[0].growth, SIGN_OF[statement.direction])
        ):
            text = "On a half that is in the region, the small eigenvalue leaves 0 at the rate {}."
            yield sentence(text, setting.term(inside[0].growth))
        else:
            text = "Of their four halves, the region does not hold just one with that stability."
            yield sentence(text)
