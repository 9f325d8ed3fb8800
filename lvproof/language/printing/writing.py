"""Writes models and claims as `.lv` text. Each function returns whole lines."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from itertools import groupby

from lvproof.kernel.claims import Claim, Infections, Model, Point, ReproductionNumber
from lvproof.kernel.terms import Comparison, Condition, Name, Term
from lvproof.language.printing.spelling import (
    print_condition,
    print_conditions,
    print_point,
    print_statement,
    print_string,
    print_term,
)
from lvproof.language.source import Definition, Kind


def print_model(
    model: Model,
    name: str = "",
    caption: str = "",
    definitions: Iterable[Definition] = (),
    *,
    defaults: Iterable[tuple[str, Term]] = (),
    starts: Iterable[Point] = (),
    notes: Iterable[str] = (),
    infections: Infections = (),
) -> str:
    """The model and its `let`s. Without a name there is no `model` line."""
    definitions = tuple(definitions)
    taken = {*model.parameters, *model.variables, *(known.name for known in definitions)}
    lines = [f"note {print_string(note)}" for note in notes]
    lines += _hypotheses(model.parameters, model.assumptions, taken)
    for variable, rate in zip(model.variables, model.rates, strict=True):
        lines.append(f"{variable}' = {print_term(rate, taken)}")
    lines += _clause("domain", print_conditions(model.domain, taken))
    lines += _infections(infections, taken)
    lines += _clause("default", ", ".join(f"{k} = {print_term(v, taken)}" for k, v in defaults))
    lines += _clause("start", "; ".join(print_point(start, taken) for start in starts))
    lines += [print_definition(definition, taken) for definition in definitions]
    if not name:
        return "".join(f"{line}\n" for line in lines)
    return _under_heading("model", name, caption, lines)


def print_definition(definition: Definition, taken: Collection[str] = ()) -> str:
    arguments = f"({', '.join(definition.arguments)})" if definition.arguments else ""
    body = print_term(definition.body, {*taken, *definition.arguments})
    return f"let {definition.name}{arguments} = {body}"


def print_block(
    claim: Claim,
    name: str,
    caption: str = "",
    hints: Iterable[Term | Condition] = (),
    *,
    kind: Kind = "claim",
    citations: Iterable[str] = (),
    notes: Iterable[str] = (),
    definitions: Iterable[Definition] = (),
    rests_on: Iterable[str] = (),
    heading: str = "",
    given: Sequence[str] = (),
) -> str:
    """A block, to go after its model. `definitions` are the model's, whose names are taken.

    With a `heading`, a `section` line comes first. `given` names the coordinates of a `given
    equilibrium`, which the claim itself must not declare.
    """
    taken = {*claim.model.parameters, *claim.model.variables, *claim.parameters, *given}
    taken |= {definition.name for definition in definitions}
    using = (
        print_condition(hint, taken) if isinstance(hint, Condition) else print_term(hint, taken)
        for hint in hints
    )
    lines = _clause("cite", ", ".join(map(print_string, citations)))
    lines += [f"note {print_string(note)}" for note in notes]
    lines += [f"given equilibrium ({', '.join(given)})"] if given else []
    lines += _hypotheses(claim.parameters, claim.assumptions, taken)
    lines += _clause("on", print_conditions(claim.region, taken))
    lines += _clause("while", print_conditions(claim.constraint, taken))
    lines += _clause("using", ", ".join(using))
    lines += _clause("by", ", ".join(rests_on))
    if isinstance(claim.statement, ReproductionNumber):
        lines += _infections(claim.statement.infections, taken)
    lines.append(print_statement(claim.statement, taken))
    section = f"section {print_string(heading)}\n\n" if heading else ""
    return section + _under_heading(kind, name, caption, lines)


def _infections(rates: Infections, taken: Collection[str]) -> list[str]:
    return _clause("infections", ", ".join(f"{x}: {print_term(rate, taken)}" for x, rate in rates))


def _under_heading(keyword: str, name: str, caption: str, lines: Iterable[str]) -> str:
    heading = f"{keyword} {name} {print_string(caption)}" if caption else f"{keyword} {name}"
    return heading + "\n" + "".join(f"  {line}\n" for line in lines)


def _clause(keyword: str, text: str) -> list[str]:
    return [f"{keyword} {text}"] if text else []


def _hypotheses(
    parameters: Sequence[str], assumptions: Sequence[Condition], taken: Collection[str]
) -> list[str]:
    """Bounds go on the `parameters` lines as far as that keeps the assumptions in order."""
    rest = list(assumptions)
    bounds = []
    for name in parameters:
        first = rest[0] if rest else None
        if isinstance(first, Comparison) and first.terms[:-1] == (Name(name),):
            bounds.append((name, f" {first.relations[0]} {print_term(first.terms[1], taken)}"))
            del rest[0]
        else:
            bounds.append((name, ""))
    lines = [
        f"parameters {', '.join(name for name, _ in run)}{bound}"
        for bound, run in groupby(bounds, key=lambda entry: entry[1])
    ]
    return lines + _clause("assume", print_conditions(rest, taken))
