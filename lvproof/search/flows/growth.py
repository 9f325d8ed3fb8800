"""Existence for all time, and limits, for solutions that need not be bounded."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations, islice

import sympy
from sympy import Expr, S

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.facts import Ends, Forever
from lvproof.kernel.flows.bounds import Composite, Dominated, Floor, Follows, Squeeze
from lvproof.kernel.flows.comparison import Barbalat, Clash, Decay, Drift, Gronwall
from lvproof.kernel.flows.limits import Settles
from lvproof.kernel.flows.script import Lasts
from lvproof.kernel.flows.solution import contradiction
from lvproof.kernel.formulas import compare, defined
from lvproof.kernel.functions import Cos, Exp, Ln, Sin
from lvproof.kernel.system import dot
from lvproof.search.flows.bounds import (
    ENDS,
    bound_above,
    by_monotone,
    from_conditions,
    monotone,
    pieces,
    squeeze,
    state_in,
)
from lvproof.search.flows.builder import Builder
from lvproof.search.flows.expressions import distinct, reduced, relations, summands, total
from lvproof.search.solving import logs_apart

MAX_COMBINED = 10


def last(builder: Builder) -> bool:
    """Show that the solution exists for all time."""
    if builder.solution.has(Forever()) or (builder.solution.bounded and builder.attempt(Settles())):
        return True
    script = builder.nested(builder.solution.supposing(Ends()), contradiction, _cannot_end)
    return script is not None and builder.attempt(Lasts(script))


def _cannot_end(builder: Builder) -> None:
    from_conditions(builder)
    discovery, variables = builder.discovery, builder.system.variables
    singles = [*(side * x for x in variables for side in (1, -1)), *discovery.logarithms]
    singles += [-log for log in discovery.logarithms]
    singles += [Ln(-x) for x in variables if builder.knows(compare(x, "<"))]
    sums = [*builder.trial.functions, discovery.radius]
    for candidates in (singles, [*sums, *singles], None):
        functions = candidates or [*islice(discovery.dissipative(), 6), *singles]
        while any([_gronwall(builder, function) for function in functions]):  # noqa: C419
            if builder.solution.bounded:
                builder.attempt(Settles())
        if builder.solution.bounded:
            builder.attempt(Settles())


def _gronwall(builder: Builder, function: Expr) -> bool:
    system = builder.system
    if function in builder.solution.above or not builder.knows(system.smooth(function)):
        return False
    own = summands(system, function)
    rising = [
        (part, c)
        for part, c in summands(system, builder.rate(function)).items()
        if not builder.knows(compare(part * c, "<="))
    ]
    factor = sympy.Add(*(tidy(c / own[part]) for part, c in rising if part in own and part != 1))
    rest = total((part, c) for part, c in rising if part not in own or part == 1)
    if (
        len(own) == 1
        and (exact := summands(system, builder.rate(function)).get(next(iter(own)))) is not None
    ):
        factor = tidy(exact / next(iter(own.values())))
    options = [(factor, rest)]
    if function.is_Add:
        generous = sympy.Add(*(abs(c) if c.is_Rational else 1 + c**2 for _, c in rising))
        options.append((generous, generous))
    for a, b in options:
        if (system.is_constant(b) or bound_above(builder, b)) and builder.attempt(
            Gronwall(function, a, b)
        ):
            squeeze(builder, function)
            return True
    return False


def _speeds(builder: Builder, loss: Expr) -> Iterator[Expr]:
    """Constants that a quantity may never fall below."""
    if builder.system.is_constant(loss):
        yield loss
        return
    parts = summands(builder.system, loss)
    if S.One in parts:
        yield parts[S.One]
    if not loss.has(Ln, Sin, Cos) and builder.knows(compare(loss, ">")):
        yield from (S.One, sympy.Rational(1, 1000))


def drift(builder: Builder, functions: Iterable[Expr]) -> None:
    for function in monotone(builder, functions):
        if function in builder.solution.falling or (loss := -builder.rate(function)) == 0:
            continue
        if any(builder.attempt(Drift(function, speed)) for speed in _speeds(builder, loss)):
            continue
        if builder.knows(compare(loss, ">")) and _log_bound(builder, -Ln(loss)):
            builder.attempt(Drift(function, loss))


def _log_bound(builder: Builder, expression: Expr) -> bool:
    if bound_above(builder, expression):
        return True
    apart = logs_apart(expression)
    return (
        apart != expression
        and bound_above(builder, apart)
        and builder.attempt(Dominated(expression, ((S.One, apart),), S.Zero))
    )


def decay(builder: Builder, function: Expr) -> bool:
    system = builder.system
    if function in builder.solution.vanishing or system.is_constant(
        reduced(function, builder.values)
    ):
        return False
    if not builder.knows(system.smooth(function)) or not builder.knows(compare(function, ">=")):
        return False
    loss = -builder.rate(function)
    if not builder.knows(compare(loss, ">=")) and not builder.solution.vanishing:
        return False
    for power in (1, 2, 3):
        speeds = list(_speeds(builder, tidy(loss / function**power)))
        own, lost = summands(system, function**power), summands(system, loss)
        if (
            all(part in lost for part in own)
            and sympy.Add(*(own[part] / lost[part] for part in own)) != 0
        ):
            # The harmonic sum lies below each term's own rate of decay.
            speeds.append(tidy(1 / sympy.Add(*(own[part] / lost[part] for part in own))))
            speeds.append(speeds[-1] / 100)
        if any(builder.attempt(Decay(function, speed, power)) for speed in distinct(speeds)):
            return True
    own, lost = summands(system, function), summands(system, loss)
    if own and all(part in lost for part in own) and builder.solution.vanishing:
        first = next(part for part in own if part != 1)
        speed = tidy(lost[first] / own[first]) / (2 if function.is_Pow else 1)
        for forcing in (
            tidy(speed * function - loss),
            tidy((2 * speed * function - loss) ** 2 / (4 * speed * function)),
        ):
            if vanish(builder, forcing) and builder.attempt(Decay(function, speed, 1, forcing)):
                return True
    return False


def slow_down(builder: Builder, functions: Iterable[Expr]) -> bool:
    """Show that the rate of a monotone, bounded function tends to 0."""
    for function in monotone(builder, functions):
        if (rate := builder.system.rate(function)) == 0 or not bound_above(builder, -function):
            continue
        by_monotone(builder, [function])
        if bound_above(builder, builder.system.rate(rate)) and builder.attempt(Barbalat(function)):
            return True
    return False


def vanish(builder: Builder, expression: Expr) -> bool:
    """Show that an expression tends to 0, from what is known to."""
    solution = builder.solution
    if expression in solution.vanishing or builder.attempt(Squeeze(expression, 1, ())):
        return True
    for small in (small for small in solution.vanishing if tidy(small) != 0):
        ratio = tidy(expression / small)
        options = [(2, tidy(ratio * expression)), (1, ratio), (1, -ratio)]
        own = summands(builder.system, small)
        for power in (1, 2):
            shared = [
                tidy(c / own[part])
                for part, c in summands(builder.system, expression**power).items()
                if part in own and part != 1
            ]
            scale = sympy.Add(*(abs(c) if c.is_Rational else 1 + c**2 for c in shared))
            options += [(power, scale), (power, 100 * scale)] if shared else []
        for power, factor in options:
            tame = builder.system.is_constant(factor) or (
                builder.knows(defined(factor))
                and bound_above(builder, factor)
                and bound_above(builder, -factor)
            )
            if tame and builder.attempt(Squeeze(expression, power, ((factor, small),))):
                return True
    if follow(builder, expression):
        return True
    terms = [part * c for part, c in summands(builder.system, expression).items()]
    if len(terms) > 1 and all(
        not builder.system.is_constant(term) and vanish(builder, term) for term in terms
    ):
        squares = [term**2 for term in terms]
        return all(vanish(builder, square) for square in squares) and builder.attempt(
            Squeeze(expression, 2, tuple((S(len(terms)), square) for square in squares))
        )
    return False


def follow(builder: Builder, expression: Expr) -> bool:
    """The limit of a function of one variable whose limit is known, or of a power product."""
    own, before = state_in(builder, expression), len(builder.steps)
    if len(own) == 1:
        for end in ENDS:
            builder.attempt(Follows(Composite(expression, own[0], own[0]), end))
    return len(builder.steps) > before and (
        expression in builder.solution.vanishing + builder.solution.falling
    )


def _log_form(builder: Builder, expression: Expr) -> Expr | None:
    """The expression as a sum of multiples of the logarithms of variables, and a constant."""
    apart = logs_apart(expression)
    logs = {S.One, *builder.discovery.logarithms}
    return (
        apart
        if not builder.system.is_constant(apart) and summands(builder.system, apart).keys() <= logs
        else None
    )


def power_products(builder: Builder, function: Expr) -> None:
    """From a sum that is bounded above, bound the logarithms of its power products."""
    x = builder.system.variables[0]
    for part, multiple in summands(builder.system, function).items():
        if part == 1 or _log_form(builder, Ln(part)) is None:
            continue
        with builder.trial.prover.hurried():
            bounded = builder.attempt(Dominated(part, ((1 / multiple, function),), S.Zero))
        if bounded:
            builder.attempt(Floor(Composite(-Ln(x), x, part), "positive"))


def log_fall(builder: Builder, target: Expr) -> bool:
    """Write a sum of logarithms through one that tends to −∞ and some that are bounded above."""
    solution, system = builder.solution, builder.system
    if target in solution.falling:
        return True
    if not solution.falling or not builder.once(
        "log fall", target, solution.falling, solution.above
    ):
        return False
    forms = {
        e: form
        for e in distinct(solution.falling + solution.above)
        if (form := _log_form(builder, e)) is not None
    }
    ones = (S.One,) * len(system.variables)
    moving = {e: form - builder.at(form, ones) for e, form in forms.items()}
    wanted = _log_form(builder, target)
    if wanted is None:
        return False
    for first in (e for e in forms if e in solution.falling):
        others = [e for e in forms if e != first][-MAX_COMBINED:]
        for chosen in (c for size in range(3) for c in combinations(others, size)):
            known = (first, *chosen)
            # Each variable must come from two of them, if it is to cancel.
            uses = Counter(x for e in (*known, target) for x in state_in(builder, e))
            if 1 in uses.values():
                continue
            for vector in relations(
                system, [*(moving[e] for e in known), builder.at(wanted, ones) - wanted]
            ):
                if all(vector):
                    constant = builder.at(target, ones) - dot(
                        vector[:-1], (builder.at(e, ones) for e in known)
                    )
                    if builder.attempt(
                        Dominated(
                            target, tuple(zip(vector[:-1], known, strict=True)), constant, True
                        )
                    ):
                        return True
    return False


def through_logarithms(builder: Builder, size: Expr, side: int) -> bool:
    """Show that a positive power product tends to +∞, or with `side` −1 to 0."""
    x = builder.system.variables[0]
    if not builder.knows(compare(size, ">")) or not log_fall(builder, -side * Ln(size)):
        return False
    if side > 0:
        return builder.attempt(Follows(Composite(-Exp(x), x, Ln(size)), "infinity"))
    return builder.attempt(Follows(Composite(x, x, size), "zero"))


def trends(builder: Builder, functions: Iterable[Expr]) -> None:
    """Find what drifts, and what that says of each variable."""
    functions = list(functions)
    positive = [
        f for f in functions if not f.is_Add and not f.has(Ln) and builder.knows(compare(f, ">"))
    ]
    drift(builder, distinct([*functions, *map(Ln, positive)]))
    if not builder.solution.falling:
        return
    for function in functions:
        if function in builder.solution.above and function not in builder.solution.falling:
            power_products(builder, function)
    for log in builder.discovery.logarithms:
        bound_above(builder, log)
    for x in builder.discovery.variables:
        grows = -x in builder.solution.falling or through_logarithms(builder, x, 1)
        if not grows and x not in builder.solution.vanishing:
            through_logarithms(builder, x, -1)


def fall(builder: Builder, expression: Expr) -> bool:
    """Show that an expression tends to −∞, from what is known to."""
    if expression in builder.solution.falling or follow(builder, expression):
        return True
    if log_fall(builder, expression) or through_logarithms(builder, -expression, 1):
        return True
    parts, constant = pieces(builder, expression)
    if parts == [expression]:
        return False
    for first in parts:
        if fall(builder, first) and all(
            bound_above(builder, part) for part in parts if part != first
        ):
            terms = ((S.One, first), *((S.One, part) for part in parts if part != first))
            return builder.attempt(Dominated(expression, terms, constant, True))
    return False


def clash(builder: Builder) -> None:
    """Look for something that tends to −∞ and is bounded below."""
    for low in builder.solution.falling:
        if _log_bound(builder, -low):
            builder.attempt(Clash(low))
