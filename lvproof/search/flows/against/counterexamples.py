"""Finds parameter values, and a solution, that refute a statement about long-term behaviour."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, islice, product

import numpy as np
import sympy
from sympy import S

from lvproof.kernel import claims
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Maximal
from lvproof.kernel.flows.enclosure import advance, certainly, precise, starting_box
from lvproof.kernel.flows.fates import late
from lvproof.kernel.flows.goals import limit_gap, starts
from lvproof.kernel.flows.induction import enters
from lvproof.kernel.flows.invariance import Rest
from lvproof.kernel.flows.limits import Impossible
from lvproof.kernel.flows.solution import Solution, contradiction
from lvproof.kernel.flows.witnesses import (
    Departure,
    Explicit,
    Misbehaves,
    Trajectory,
    contrary_task,
    violation,
)
from lvproof.kernel.formulas import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    at,
    atoms,
    both,
    closure,
    compare,
    negate,
    sides_smooth,
    symbols_in,
)
from lvproof.kernel.proving import site_of
from lvproof.kernel.refuting import Opposite, Refuted, Remote, contrary
from lvproof.kernel.spectrum import all_stable, has_costly_minors, some_unstable
from lvproof.kernel.system import Matrix, System, Vector, partial
from lvproof.search.algebraic import values
from lvproof.search.arithmetic.breeding import best_point
from lvproof.search.arithmetic.points import (
    Point,
    Samples,
    edge_points,
    find_point,
    holds_at,
    points,
)
from lvproof.search.arithmetic.table import Array
from lvproof.search.flows import settling, strategies
from lvproof.search.flows.against.simulation import STEPS, Values, compiled, follow, margin
from lvproof.search.flows.against.symptoms import symptoms
from lvproof.search.flows.cases import script_for
from lvproof.search.flows.guesses.discovery import Discovery
from lvproof.search.flows.nearby.local import local_proof
from lvproof.search.flows.nearby.nearness import open_facts
from lvproof.search.schedule import FULL_EFFORT
from lvproof.search.trial import Trial

SCALES = sorted({sympy.Rational(p, q) for p in range(1, 5) for q in range(1, 5)})
CLOSE = sympy.Rational(1, 20)
MAX_STARTS = 8
MOST_FOR_MINORS = 3
PLAIN_GROWTH = 1e-6
MAX_RIGOROUS_STEPS = 1500


def _split(system: System, point: Point) -> tuple[Vector, Vector]:
    return values(point, system.parameters), values(point, system.variables)


def _fixing(trial: Trial, parameters: Vector) -> Trial:
    return trial.fixing(dict(zip(trial.system.parameters, parameters, strict=True)))


def _samples(trial: Trial) -> Samples:
    system = trial.system
    formula = both(system.assumptions.sure, starts(system).sure, system.lipschitz)
    return Samples(formula, system.parameters + system.variables, trial.prover)


def departures(trial: Trial, orders: range) -> Iterator[Refuted]:
    """Starts at which the condition of `always` fails at once."""
    system, broken = trial.system, violation(trial.system)
    symbols, begin = (
        system.parameters + system.variables,
        both(system.assumptions.sure, starts(system).sure),
    )
    wanted = both(broken, system.constraint.sure)
    regular = both(
        system.analytic, all_of(sides_smooth(atom, system.state) for atom in atoms(wanted))
    )
    for order in orders:
        formula = (
            both(begin, regular, enters(system, wanted, order, 1))
            if order
            else both(begin, system.lipschitz, broken)
        )
        if (
            trial.prover(formula) is None
            and (point := find_point(formula, symbols, trial.prover)) is not None
        ):
            parameters, state = _split(system, point)
            yield Refuted(parameters, Departure(state, order))


def excursions(trial: Trial) -> Iterator[Refuted]:
    """Solutions that break the condition later on."""
    system, samples = trial.system, _samples(trial)
    if not samples.count:
        return
    broken, allowed = margin(violation(system)), margin(system.constraint.sure)
    when, alive = np.full(samples.count, np.inf), np.ones(samples.count, dtype=bool)
    for time, now in follow(system, samples.values, STEPS, trial.clock):
        with np.errstate(all="ignore"):
            alive &= allowed(now) >= 0
            when = np.where(alive & (broken(now) > 1e-5) & np.isinf(when), time, when)
        if (when < 3).sum() >= 3:
            break
    for sample in np.argsort(np.ceil(when / 3), kind="stable")[:MAX_STARTS]:
        if np.isfinite(when[sample]) and (point := samples.exact(int(sample))) is not None:
            parameters, state = _split(system, point)
            if steps := _rigorous_steps(_fixing(trial, parameters), state, float(when[sample])):
                yield Refuted(parameters, Trajectory(state, steps))


def _rigorous_steps(trial: Trial, state: Vector, when: float) -> tuple[Fraction, ...]:
    system, steps, step = trial.system, list[Fraction](), Fraction(1, 8)
    broken = violation(system)
    with precise():
        box = starting_box(state)
        while (
            len(steps) < MAX_RIGOROUS_STEPS
            and step > Fraction(1, 2**24)
            and sum(steps) < 1.2 * when + 0.01
        ):
            trial.clock.check(len(state))
            try:
                tube, end = advance(system, box, step)
            except Rejected:
                step /= 2
                continue
            tight = all(
                value.rad() < 4 * old.rad() + 1e-18 * (1 + abs(old.mid()))
                for value, old in zip(end, box, strict=True)
            )
            if not tight or not certainly(
                system.constraint.sure, dict(zip(system.variables, tube, strict=True))
            ):
                step /= 2
                continue
            steps, box = [*steps, step], end
            if certainly(broken, dict(zip(system.variables, box, strict=True))):
                return tuple(steps)
            step = min(step * (2 if len(steps) % 4 == 0 else 1), Fraction(1, 8))
    return ()


def branchings(trial: Trial) -> Iterator[Refuted]:
    """Where solutions need not be unique: one coordinate leaves as a power of the time."""
    system = trial.system
    formula = both(system.assumptions.sure, starts(system).sure, negate(system.lipschitz))
    if (
        formula == FALSE
        or (point := find_point(formula, system.parameters + system.variables, trial.prover))
        is None
    ):
        return
    parameters, state = _split(system, point)
    fixed, time = _fixing(trial, parameters).system, system.variables[0]
    for place, power, side in product(range(len(state)), (2, 3, 4, 1), (1, -1)):
        for scale in SCALES:
            curve = tuple(
                v + side * (scale * time) ** power * int(k == place) for k, v in enumerate(state)
            )
            gap = at(fixed.field[place], fixed.place(curve)) - partial(curve[place], time)
            if holds_at(compare(gap, "="), {time: S.One}):
                yield from (Refuted(parameters, Explicit(curve, span)) for span in (S.One, S(100)))


def rests(trial: Trial) -> Iterator[Refuted]:
    """Equilibria in the region that do not do what is claimed."""
    system, statement = trial.system, trial.system.claim.statement
    wrong = TRUE if statement == claims.Behaviour("unbounded") else FALSE
    if isinstance(statement, claims.Limit):
        wrong = (
            TRUE
            if isinstance(statement.value, str)
            else compare(limit_gap(system, statement)[0], "!=")
        )
    if isinstance(statement, claims.Stability):
        wrong = negate(system.is_at(system.point(statement.point)[0]))
    if isinstance(statement, claims.Eventually | claims.Persistent):
        wrong = negate(late(system, statement).possible)
    formula = both(
        system.assumptions.sure, starts(system).sure, system.lipschitz, system.at_rest, wrong
    )
    if formula == FALSE or trial.prover(formula) is not None:
        return
    if (
        point := find_point(formula, system.parameters + system.variables, trial.prover)
    ) is not None:
        parameters, state = _split(system, point)
        script = (
            (Rest(),)
            if isinstance(statement, claims.Behaviour | claims.Eventually | claims.Persistent)
            else (Rest(), Impossible("limit"))
        )
        yield Refuted(parameters, Misbehaves(state, script))


def _level_starts(trial: Trial) -> Iterator[Point]:
    """Starts on an invariant surface, near an equilibrium, or level with one in a function."""
    system = trial.system
    discovery = Discovery(trial, {}, frozenset())
    gaps = [
        h - at(h, system.place(p))
        for h in (trial.functions or discovery.integrals)[:2]
        for p in discovery.equilibria[:4]
    ]
    if system.claim.statement == claims.Behaviour("no cycles"):
        gaps = [p for p in discovery.darboux if not p.is_Symbol]
    else:
        # Close to a source or a sink, no solution comes back.
        gaps += [
            sum((x - p) ** 2 for x, p in system.place(point).items()) - CLOSE**2
            for point in discovery.equilibria[:2]
        ]
    begin = both(
        system.assumptions.sure, starts(system).sure, system.lipschitz, negate(system.at_rest)
    )
    for gap in gaps:
        if not gap.has(sympy.zoo, sympy.nan):
            yield from islice(
                points(
                    both(begin, compare(gap, "=")),
                    system.parameters + system.variables,
                    trial.prover,
                ),
                3,
            )


def misbehaviours(trial: Trial) -> Iterator[Refuted]:
    """In a hurry, only from the starts that are plainly bad."""
    system, statement, samples = trial.system, trial.system.claim.statement, _samples(trial)
    scores = symptoms(trial, samples.values) if samples.count else np.array([])
    plain, doubtful = np.flatnonzero(scores >= 2), np.flatnonzero(scores == 1)
    # The plainest starts first, and then a spread of the others.
    spread = plain[3 :: max(1, len(plain) // (2 * MAX_STARTS))]
    chosen = (
        plain[:2]
        if trial.in_a_hurry
        else [*plain[:3], *doubtful[:2], *spread] or range(min(samples.count, 1))
    )
    found = (point for sample in chosen if (point := samples.exact(int(sample))) is not None)
    special = statement in (claims.Behaviour("periodic"), claims.Behaviour("no cycles"))
    for point in chain(
        islice(found, 1), _level_starts(trial) if special and not trial.in_a_hurry else (), found
    ):
        parameters, state = _split(system, point)
        if (parameters, state, trial.effort) in trial.exhausted:
            continue
        fixed, script = _fixing(trial, parameters), None
        solution, goal = contrary_task(
            Solution.starting(
                fixed.context, fixed.system, TRUE, fixed.system.is_at(state), Maximal()
            )
        )
        strategy = (
            strategies.absurd
            if goal is contradiction
            else strategies.cycle
            if special
            else settling.bounded
        )
        with trial.clock.allowing(1000 * trial.effort):
            script = script_for(fixed, solution, goal, strategy)
            trial.exhausted.add((parameters, state, trial.effort))
        if script is not None:
            yield Refuted(parameters, Misbehaves(state, script))


def _by_eigenvalues(
    trial: Trial, given: Formula, matrix: Matrix, *, stable: bool, breed: bool
) -> Iterator[Point]:
    """Parameters at which the matrix is plainly stable, or plainly unstable."""
    parameters, entries = trial.system.parameters, [list(map(compiled, row)) for row in matrix]

    def score(values: Values) -> Array:
        zero = np.zeros(len(values[parameters[0]]))
        with np.errstate(all="ignore"):
            table = np.array([[entry(values) + zero for entry in row] for row in entries])
            roots = np.linalg.eigvals(np.nan_to_num(table.transpose(2, 0, 1), posinf=0, neginf=0))
            # By its angle, so that slow modes and fast ones count alike.
            is_clear = np.abs(roots).min(axis=1) > PLAIN_GROWTH * np.abs(table).max(axis=(0, 1))
            growth = (roots.real / np.abs(roots)).max(axis=1)
            return np.where(is_clear, (-growth if stable else growth) - PLAIN_GROWTH, -np.inf)

    if parameters and (samples := Samples(given, parameters, trial.prover, spread=False)).count:
        for sample in np.flatnonzero(score(samples.values) > 0):
            yield from filter(None, [samples.exact(int(sample))])
        yield from filter(
            None, [best_point(given, parameters, score, trial.prover)] if breed else []
        )


def opposites(
    trial: Trial, statement: claims.Stability | claims.Center, *, linear_only: bool = False
) -> Iterator[Refuted]:
    """Parameters at which the contrary can be proved: first where the linearisation says so."""
    system, conclusion = trial.system, contrary(statement)
    point, truth = system.equilibrium(statement.point)
    given = both(system.assumptions.sure, truth.sure)
    candidates: list[Point] = []
    try:
        matrix = system.jacobian_at(point)
        is_stable = conclusion in ("stable", "asymptotically stable")
        sampled = list(
            islice(
                _by_eigenvalues(trial, given, matrix, stable=is_stable, breed=not linear_only), 1
            )
        )
        is_large = len(matrix) > MOST_FOR_MINORS and any(symbols_in(e) for r in matrix for e in r)
        if (
            (is_large and trial.effort < FULL_EFFORT)
            or (sampled and not linear_only)
            or has_costly_minors(matrix)
        ):
            candidates += sampled
            raise Rejected("sample parameters are cheaper than these minors")
        linear = all_stable(matrix) if is_stable else some_unstable(matrix)
        if trial.in_a_hurry and not sampled and system.parameters:
            linear = FALSE
        remote = both(
            given, negate(system.true_at(closure(system.region.possible, system.state), point))
        )
        # An unstable direction may well point out of a region with no interior.
        thin = any(atom.relation == "=" for atom in atoms(system.region.possible))
        doubtful = thin and linear_only and conclusion in ("unstable", "not attracting")
        for formula in (remote,) if doubtful else (both(given, linear), remote):
            if (
                trial.prover(formula) is None
                and (found := find_point(formula, system.parameters, trial.prover)) is not None
            ):
                candidates.append(found)
        if conclusion != "stable":
            given = both(given, negate(all_stable(matrix)))
        elif not thin:
            given = both(given, negate(some_unstable(matrix)))
    except Rejected:
        pass
    later = edge_points(given, system.parameters, trial.prover)
    if linear_only:
        later = iter(())
    for parameters in dict.fromkeys(
        values(found, system.parameters)
        for found in chain(
            candidates[:1], islice(later, 1 if trial.in_a_hurry else 6), candidates[1:]
        )
    ):
        fixed = _fixing(trial, parameters)
        site = site_of(fixed.context, fixed.system, statement)
        outside = negate(site.region.possible)
        if facts := open_facts(fixed, site, [outside, *map(negate, atoms(site.region.possible))]):
            yield Refuted(parameters, Remote(facts))
        for backwards in (False, True) if isinstance(statement, claims.Center) else (False,):
            if backwards:
                fixed = fixed.about(fixed.system.reversed())
                site = site_of(fixed.context, fixed.system, statement)
            proof = None
            with trial.clock.allowing(1000 * trial.effort):
                proof = local_proof(fixed, site, conclusion)
            if proof is not None:
                yield Refuted(parameters, Opposite(proof, backwards))
