"""The `holds` blocks of the shared cases, by lvproof, by sympy's `simplify` and by z3 alone."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator

from benchmarks.speed.table import Score
from benchmarks.speed.timing import Bench, Run, lvproof, rival, run, typical
from lvproof.kernel.claims import Claim, Holds
from lvproof.kernel.terms import (
    Abbreviation,
    Binary,
    Call,
    Comparison,
    Condition,
    Conjunction,
    Constant,
    Disjunction,
    Implication,
    Name,
    Negation,
    Negative,
    Number,
    Partial,
    Rate,
    Term,
)
from lvproof.verification.sources import load_sources

SECONDS_FOR_EACH = 2
RIGHT = {"claim": "proved", "erratum": "refuted"}


def _tree(item: Term | Condition) -> object:
    """The text as nested lists, for `rivals/problems.py`. Nothing is simplified."""
    match item:
        case Number(value):
            return ["number", str(value)]
        case Name(name):
            return ["name", name]
        case Constant(name):
            return ["constant", name]
        case Negative(operand):
            return ["-", ["number", "0"], _tree(operand)]
        case Binary(operator, left, right):
            return [operator, _tree(left), _tree(right)]
        case Call(function, operand):
            return [function, _tree(operand)]
        case Rate(operand):
            return ["dt", _tree(operand)]
        case Partial(operand, variable):
            return ["diff", _tree(operand), ["name", variable]]
        case Abbreviation(_, _, body):
            return _tree(body)
        case Comparison(sides, relations):
            links = zip(sides, relations, sides[1:], strict=False)
            return ["and", *([relation, _tree(a), _tree(b)] for a, relation, b in links)]
        case Negation(operand):
            return ["not", _tree(operand)]
        case Conjunction(parts):
            return ["and", *map(_tree, parts)]
        case Disjunction(parts):
            return ["or", *map(_tree, parts)]
        case Implication(premise, conclusion):
            return ["or", ["not", _tree(premise)], _tree(conclusion)]


def _problem(claim: Claim, statement: Holds) -> dict[str, object]:
    model = claim.model
    given = model.assumptions + claim.assumptions + model.domain + claim.region + claim.constraint
    return {
        "rates": dict(zip(model.variables, map(_tree, model.rates), strict=True)),
        "given": _tree(Conjunction(given)),
        "goal": _tree(statement.condition),
    }


def _score(tool: str, outcome: Run, verdicts: list[str], expected: list[str]) -> Score:
    marks = Counter(
        "undecided" if found == "unknown" else "right" if found == right else "wrong"
        for found, right in zip(verdicts, expected, strict=False)
    )
    fault = "" if len(verdicts) == len(expected) else outcome.fault or "blocks are missing"
    return Score(tool, outcome, marks["right"], marks["wrong"], marks["undecided"], fault)


def compare(bench: Bench) -> Iterator[Score]:
    cases = bench.shared("cases")
    problems, expected = {}, {}
    for source in load_sources([cases]):
        for block in source.blocks:
            if isinstance(statement := block.claim.statement, Holds) and block.kind in RIGHT:
                problems[source.name, block.id] = _problem(block.claim, statement)
                expected[source.name, block.id] = RIGHT[block.kind]
    only = ",".join(name for _, name in expected)
    command = lvproof(
        "verify", cases, "--json", "-j1", "--timeout", SECONDS_FOR_EACH, "--only", only
    )
    ours = typical([run(command) for _ in range(bench.repeat)])
    claims = json.loads(ours.output or "{}").get("claims", [])
    verdicts = [c["verdict"] for c in claims if (c["file"], c["id"]) in expected]
    yield _score("`verify --jobs 1`", ours, verdicts, list(expected.values()))

    path = bench.write("holds.json", json.dumps(list(problems.values())))
    for tool, script in (("sympy's `simplify`", "simplify_alone"), ("z3 alone", "z3_alone")):
        theirs = run(rival(script, path, SECONDS_FOR_EACH))
        yield _score(tool, theirs, theirs.output.split(), list(expected.values()))
