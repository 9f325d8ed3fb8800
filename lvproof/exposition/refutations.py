"""Tells a counterexample: the values, and what goes wrong at them."""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy import Expr, Symbol

from lvproof.exposition.algebra import matrices
from lvproof.exposition.algebra.counts import bounded
from lvproof.exposition.algebra.pointwise import image
from lvproof.exposition.algebra.spectra import counted, spectrum
from lvproof.exposition.algebra.thresholds import unmet
from lvproof.exposition.cycles import cycles
from lvproof.exposition.fates import never, no_margin
from lvproof.exposition.flows import stability
from lvproof.exposition.flows.courses import course, nothing_more
from lvproof.exposition.flows.scene import Scene
from lvproof.exposition.setting import Setting, written_point
from lvproof.exposition.wording.notation import equal
from lvproof.exposition.wording.phrases import joined, optional, say, sentence, series
from lvproof.kernel import claims, refuting, terms
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.algebra.refutation import is_true
from lvproof.kernel.complex_values import complex_value
from lvproof.kernel.counting import Miscounted
from lvproof.kernel.equilibria import entries
from lvproof.kernel.facts import Spectrum
from lvproof.kernel.flows import witnesses
from lvproof.kernel.flows.invariance import Rest
from lvproof.kernel.flows.permanence import NoMargin
from lvproof.kernel.flows.stability import LocalProof
from lvproof.kernel.formulas import TRUE, at, negate, substitute
from lvproof.kernel.orbits.counting import CyclesMiscounted
from lvproof.kernel.system import Vector
from lvproof.kernel.terms import Comparison, Condition
from lvproof.kernel.thresholds.rules import Unmet
from lvproof.language.sentences import Sentence

_MOST_SHARING_A_VALUE = 9


def refutation(scene: Scene, values: dict[str, Expr]) -> list[Sentence]:
    return [
        *_opening(scene.setting, values),
        *_reason(scene, {Symbol(n): v for n, v in values.items()}),
    ]


def _opening(setting: Setting, values: dict[str, Expr]) -> Iterator[Sentence]:
    variables = setting.block.claim.model.variables
    sharing: dict[Expr, list[terms.Term]] = {}
    for name, value in values.items():
        if name not in variables:
            sharing.setdefault(value, []).append(terms.Name(name))
    constants = [
        equal(*run, setting.term(value))
        for value, names in sharing.items()
        for start in range(0, len(names), _MOST_SHARING_A_VALUE)
        for run in [names[start : start + _MOST_SHARING_A_VALUE]]
    ]
    state = tuple(values[name] for name in variables if name in values)
    parts = [
        optional("{}, which the hypotheses allow", series(constants)),
        optional("the state {}", setting.notation.written(state) if state else ""),
    ]
    if (taken := joined(parts, ", and ")).text:
        yield sentence("Take {}.", taken)


def _reason(scene: Scene, values: dict[Symbol, Expr]) -> Iterator[Sentence]:
    setting, reason, system = scene.setting, scene.rule, scene.setting.system
    statement, written = system.claim.statement, scene.setting.notation.written
    if isinstance(reason, refuting.Fails):
        yield from _fails(setting, values)
    elif isinstance(reason, refuting.WrongEntry) and isinstance(statement, claims.Equilibria):
        entry = entries(system, statement)[reason.entry]
        if not is_true(substitute(entry.has_point.sure, values)):
            yield sentence(f"Then entry {reason.entry + 1} of the list is undefined.")
        else:
            point = tuple(tidy(at(x, values)) for x in entry.point)
            yield sentence("Then the list has the point {}.", written(point))
            yield _not_at_rest(setting, point) or sentence("But that is not in the region.")
    elif isinstance(reason, refuting.Unlisted):
        yield sentence(
            "This state is in the region and the field vanishes there, but it is not in the list."
        )
    elif isinstance(reason, refuting.WrongSpectrum):
        yield from spectrum(setting, TRUE, "counts")
        counts = {fact.counts for fact in scene.step.conclusions if isinstance(fact, Spectrum)}
        yield from (sentence("So {}.", counted(found)) for found in sorted(counts))
        if isinstance(statement, claims.Center):
            yield sentence(
                "Hence some orbit tends to the point in one direction of time, and it is no "
                "centre.",
                by="linearisation",
            )
    elif isinstance(reason, Miscounted):
        yield from bounded(setting, TRUE, reason.found)
    elif isinstance(reason, CyclesMiscounted):
        yield from cycles(scene)
    elif isinstance(reason, NoMargin):
        yield from no_margin(scene)
    elif isinstance(reason, Unmet):
        yield from unmet(setting, scene.step, reason.criterion)
    elif isinstance(reason, refuting.Remote):
        yield sentence(
            "No state near the point is in the region, so the point is not in its closure."
        )
    elif isinstance(reason, refuting.Opposite) and isinstance(
        statement, claims.Stability | claims.Center
    ):
        yield from _opposite(scene, reason, statement)
    elif isinstance(reason, witnesses.Misbehaves):
        yield from _misbehaves(scene, reason)
    elif isinstance(statement, claims.Always | claims.Invariant):
        yield from _broken(scene, statement.condition, values)


def _not_at_rest(setting: Setting, point: Vector) -> Sentence | None:
    system = setting.system
    if not is_true(system.true_at(system.has_field.sure, point)):
        return sentence("But the field is undefined there.")
    if is_true(system.true_at(system.at_rest, point)):
        return None
    velocity = tuple(tidy(at(rate, system.place(point))) for rate in system.field)
    return sentence("The field there is {}, which is not 0.", setting.notation.written(velocity))


def _fails(setting: Setting, values: dict[Symbol, Expr]) -> Iterator[Sentence]:
    system, statement = setting.system, setting.system.claim.statement
    undefined = sentence("Then a value in the statement is undefined.")
    if isinstance(statement, claims.Holds):
        yield from _false_parts(setting, statement.condition, values)
        return
    if isinstance(statement, claims.Jacobian) and statement.point is None:
        point = tuple(values[x] for x in system.variables)
    elif isinstance(statement, claims.Limit) or not is_true(
        (found := system.point(written_point(statement) or ()))[1].sure
    ):
        yield undefined
        return
    else:
        point = tuple(map(tidy, found[0]))
    if not isinstance(statement, claims.Jacobian | claims.Eigenvalues | claims.Eigenvector):
        yield sentence("The point is then {}.", setting.notation.written(point))
        yield _not_at_rest(setting, point) or undefined
    elif not is_true(system.true_at(system.analytic, point)):
        yield sentence("The field has no derivative at {}.", setting.notation.written(point))
    else:
        matrix = system.jacobian_at(point)
        yield sentence(
            "At {} the Jacobian is {}.",
            setting.notation.written(point),
            setting.notation.rows(matrix),
        )
        yield from _wrong_linearisation(setting, statement, matrix, values)


def _wrong_linearisation(
    setting: Setting,
    statement: claims.Jacobian | claims.Eigenvalues | claims.Eigenvector,
    matrix: tuple[Vector, ...],
    values: dict[Symbol, Expr],
) -> Iterator[Sentence]:
    meaning = setting.system.meaning

    def numbers(stated: tuple[terms.Term, ...]) -> tuple[Expr, ...] | None:
        pairs = [complex_value(meaning, term) for term in stated]
        if not all(is_true(substitute(known.sure, values)) for _, known in pairs):
            return None
        return tuple(
            tidy(at(v.real, values)) + sympy.I * tidy(at(v.imaginary, values)) for v, _ in pairs
        )

    written, size = setting.notation.written, len(matrix)
    if isinstance(statement, claims.Jacobian) and (found := numbers(sum(statement.rows, ()))):
        yield sentence(
            "The stated matrix is {}.",
            setting.notation.rows(found[k : k + size] for k in range(0, size * size, size)),
        )
    elif isinstance(statement, claims.Eigenvalues) and (found := numbers(statement.values)):
        whole = setting.term(matrices.polynomial(setting, TRUE, matrix))
        yield sentence(
            "Its characteristic polynomial is {}, whose roots are not the stated {}.",
            whole,
            setting.listed(found),
        )
    elif isinstance(statement, claims.Eigenvector) and (
        found := numbers((statement.value, *statement.vector))
    ):
        if not any(found[1:]):
            yield sentence("The stated vector is 0.")
        else:
            text = "It takes the stated vector {} to {}, which is not {} times that vector."
            yield sentence(
                text,
                written(found[1:]),
                image(setting, TRUE, matrix, statement),
                setting.term(found[0]),
            )
    else:
        yield sentence("A value in the statement is undefined.")


def _false_parts(
    setting: Setting, condition: Condition, values: dict[Symbol, Expr]
) -> Iterator[Sentence]:
    meaning = setting.system.meaning

    def fails(part: Condition) -> bool:
        return is_true(substitute(negate(meaning.truth(part).possible), values))

    match condition:
        case terms.Conjunction(parts) if any(map(fails, parts)):
            yield from _false_parts(setting, next(filter(fails, parts)), values)
        case terms.Implication(premise, conclusion):
            yield sentence("There {}.", premise)
            yield from _false_parts(setting, conclusion, values)
        case Comparison(sides, relations) if len(relations) > 1:
            links = (Comparison(sides[k : k + 2], (r,)) for k, r in enumerate(relations))
            yield from _false_parts(setting, terms.Conjunction(tuple(links)), values)
        case Comparison(sides):
            found = [meaning.value(side) for side in sides]
            if not all(is_true(substitute(side.defined.sure, values)) for side in found):
                yield sentence("There a side of {} is undefined.", condition)
                return
            left, right = (setting.term(tidy(at(side.expression, values))) for side in found)
            which = (
                say("")
                if condition == getattr(setting.block.claim.statement, "condition", None)
                else say(" of {}", condition)
            )
            yield sentence(
                "There the left side{} is {} and the right side is {}.", which, left, right
            )
        case _:
            yield sentence("There {} is false.", condition)


def _broken(scene: Scene, condition: Condition, values: dict[Symbol, Expr]) -> Iterator[Sentence]:
    setting, reason, system = scene.setting, scene.rule, scene.setting.system
    broken = setting.notation.condition(setting.live(system.exists, witnesses.violation(system)))
    if isinstance(reason, witnesses.Departure) and reason.order == 0:
        yield sentence("The condition fails already at this start.")
        yield from _false_parts(setting, condition, values)
    elif isinstance(reason, witnesses.Departure):
        velocity = tuple(tidy(at(rate, values)) for rate in system.field)
        how = "so" if reason.order == 1 else "and the higher derivatives show that"
        yield sentence(
            "The solution from it has velocity {}, {} {} just afterwards.",
            setting.notation.written(velocity),
            how,
            broken,
        )
    elif isinstance(reason, witnesses.Trajectory):
        text = (
            "An enclosure of the solution from it, by Taylor series with rigorous remainders, "
            "shows that {} at time {}."
        )
        yield sentence(text, broken, setting.term(sympy.Rational(sum(reason.steps))), by="Taylor")
    else:
        (time,) = system.fresh("t", 1)
        curve = tuple(at(part, {system.variables[0]: time}) for part in reason.curve)
        text = "The curve {} solves the equations from there, and has {} at {}."
        yield sentence(
            text,
            setting.notation.written(curve),
            broken,
            Comparison((setting.term(time), setting.term(reason.time)), ("=",)),
        )


def _opposite(
    scene: Scene, reason: refuting.Opposite, statement: claims.Stability | claims.Center
) -> Iterator[Sentence]:
    inner = next(part.step for part in scene.parts() if isinstance(part.rule, LocalProof))
    setting = scene.setting
    if reason.backwards and inner.system is not None:
        yield sentence("Reverse time, which leaves a centre a centre.")
        setting = setting.about(inner.system)
    yield from stability.local(Scene(setting, inner), refuting.contrary(statement))
    if isinstance(statement, claims.Center):
        yield sentence("So it is no centre.")


def _misbehaves(scene: Scene, reason: witnesses.Misbehaves) -> Iterator[Sentence]:
    statement = scene.setting.system.claim.statement
    kind = getattr(statement, "kind", "")
    if reason.script[:1] == (Rest(),) and kind in ("globally stable", "unbounded", ""):
        stays = {"globally stable": "it does not tend to the point", "unbounded": "it is bounded"}
        yield sentence(
            "The field vanishes there, so the solution from it is constant, and {}.",
            stays.get(kind, "the statement fails for it"),
        )
        return
    if kind not in ("unbounded", "no cycles"):
        yield sentence("Suppose that the statement is true of the solution from it.")
    is_late = isinstance(statement, claims.Eventually | claims.Persistent)
    yield from course(scene.parts()[0], never if is_late else nothing_more)
    if kind == "no cycles":
        yield sentence("The limit set lies in the region and is no equilibrium, so it is a cycle.")
