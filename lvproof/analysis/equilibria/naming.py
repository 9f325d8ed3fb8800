"""Names the reproduction numbers, and writes each equilibrium in them and in its own
coordinates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from sympy import Expr, Symbol

from lvproof.analysis.algebra.forms import in_powers
from lvproof.analysis.algebra.names import LONGEST_UNNAMED, Glossary
from lvproof.analysis.algebra.signs import Reasoner, factored, factors_in, size
from lvproof.analysis.equilibria.listing import Rest
from lvproof.analysis.equilibria.solving import powers_of
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.proving.questions import Question
from lvproof.analysis.thresholds.invasion import Invasion, invasions, is_worth_a_name
from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.formulas import TRUE, all_of, at, compare, defined, symbols_in
from lvproof.language.printer import print_math, term_from_expr

MOST_NAMED_EQUILIBRIA = 12
MOST_NUMBERS = 6
# In characters. The interior equilibrium comes up most, so it is named sooner.
LONGEST_POINT, LONGEST_INTERIOR_POINT = 70, 44
_SHORT_COORDINATE = 1
_SHORT_COEFFICIENT = 5


@dataclass(frozen=True)
class Named:
    """The equilibria as they are to be `shown`, and the `questions` about their numbers."""

    names: Glossary
    rests: tuple[Rest, ...]
    questions: tuple[Question, ...] = ()


def name_equilibria(scope: Scope, labelled: Sequence[tuple[str, Rest]]) -> Named:
    reasoner, names = scope.reasoner(), scope.names
    numbers: list[tuple[int, Invasion, Symbol]] = []
    with reasoner.trial.clock.within(share=0.4):
        for place, (_, rest) in enumerate(labelled[:MOST_NAMED_EQUILIBRIA]):
            found = list(filter(is_worth_a_name, invasions(scope, reasoner, rest)))
            for invasion in found[: MOST_NUMBERS - len(numbers)]:
                first = int(bool(numbers) or len(found) > 1 or rest.when != TRUE)
                wanted = next(f"R{k}" for k in count(first) if f"R{k}" not in names.taken)
                names, symbol = names.naming(reasoner, invasion.value, wanted)
                names = names.learning(reasoner, invasion.thresholds)
                numbers.append((place, invasion, symbol))
    rests = [rest for _, rest in labelled]
    with reasoner.trial.clock.within(share=0.8):
        for place, (label, rest) in enumerate(labelled[:MOST_NAMED_EQUILIBRIA]):
            names = _with_coefficients(reasoner, names, rest)
            names = names.learning(reasoner, factors_in(rest.when), f"D{label[1:]}")
            is_interior = [own for own in rests if 0 not in own.point and not own.indices] == [rest]
            names, shown = _coordinates(reasoner, names, rest, "star" if is_interior else label[1:])
            rests[place] = replace(rest, shown=shown)
    questions = (
        _question(labelled[place][0], rests[place], invasion, symbol)
        for place, invasion, symbol in numbers
    )
    return Named(names, tuple(rests), tuple(questions))


def _question(label: str, rest: Rest, invasion: Invasion, name: Symbol) -> Question:
    statement = claims.ReproductionNumber(rest.terms, term_from_expr(name), invasion.infections)
    kind = "reproduction" if name.name.partition("(")[0] == "R0" else "invasion"
    words = f"{name} is the {kind} number of {invasion.invaders}"
    return Question("number", statement, f"{kind}_number", words, rest.when, about=label)


def _with_coefficients(reasoner: Reasoner, names: Glossary, rest: Rest) -> Glossary:
    """Names for the long coefficients of the equation that an index solves."""
    if not rest.implicit or rest.near is not None:
        return names
    for equation in rest.equations:
        parts = in_powers(equation, rest.indices)
        ordered = sorted(parts, key=lambda power: (power.count_ops(), size(power), power != 1))
        for letter, power in zip("ABCDFGH", reversed(ordered), strict=False):
            sign, factors = factored(parts[power])
            for factor, _ in factors:
                names = names.learning(reasoner, [factor])
                if not names.states(factor) and size(names.shortened(factor)) > _SHORT_COEFFICIENT:
                    names = names.naming(reasoner, sign * factor, letter)[0].learning(
                        reasoner, [factor]
                    )
    return names


def _coordinates(
    reasoner: Reasoner, names: Glossary, rest: Rest, suffix: str
) -> tuple[Glossary, tuple[Expr, ...]]:
    """If the point is long, each coordinate gets a name, the shortest to write going first."""
    system = reasoner.system
    shown = {x: names.shortened(value) for x, value in system.place(rest.point).items()}
    longest = LONGEST_INTERIOR_POINT if suffix == "star" else LONGEST_POINT
    is_numerical = not any(value.free_symbols for value in rest.point)
    if rest.indices or is_numerical or len(print_math(tuple(shown.values()))) <= longest:
        return names, tuple(shown.values())
    divisors = [f for value in rest.point for f, power in factored(value)[1] if power < 0]
    for factor in dict.fromkeys(f for f in divisors if divisors.count(f) > 1):
        if size(names.shortened(factor)) > LONGEST_UNNAMED // 2 and not names.states(factor):
            wanted = "D" if suffix == "star" else f"D{suffix}"
            names = names.naming(reasoner, factor, wanted)[0].learning(reasoner, [factor])
    values = system.place(rest.point)
    shown = {x: names.shortened(value) for x, value in values.items()}
    done = {x: value for x, value in shown.items() if size(value) <= _SHORT_COORDINATE}
    while len(done) < len(shown):
        options = [(x, shown[x]) for x in shown if x not in done]
        options += _by_earlier(reasoner, names, rest, done)
        x, form = min(options, key=lambda option: size(option[1]))
        if twin := next((y for y in done if values[y] == values[x]), None):
            done[x] = done[twin]
        elif names.name_of(values[x]) is None:
            names, done[x] = names.naming(reasoner, values[x], f"{x}_{suffix}", shown=form)
        else:
            done[x] = names.shortened(values[x])
    return names, tuple(done[x] for x in system.variables)


def _by_earlier(
    reasoner: Reasoner, names: Glossary, rest: Rest, done: dict[Symbol, Expr]
) -> Iterator[tuple[Symbol, Expr]]:
    """Coordinates that one equation gives from those that are `done`."""
    system = reasoner.system
    values = system.place(rest.point)
    for factor in (f for rate in system.field for f, power in factored(rate)[1] if power > 0):
        equation = at(factor, done)
        unknowns = list(symbols_in(equation) & system.state)
        if len(unknowns) != 1 or len(parts := powers_of(equation, unknowns[0])) != 2:
            continue
        slope = tidy(names.expanded(parts[1]))
        if reasoner.knows(rest.when, all_of([defined(slope), compare(slope, "!=")])):
            form = names.shortened(tidy(-parts[0] / parts[1]))
            if tidy(names.expanded(form) - values[unknowns[0]]) == 0:
                yield unknowns[0], form
