"""Certificates: true statements get one, false ones never do, and no edit of one misleads."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from random import Random
from typing import Any

import pytest
import sympy

from lvproof.kernel.check import Theorem, replay
from lvproof.kernel.context import Unproved
from lvproof.kernel.errors import MalformedCertificate, Rejected
from lvproof.search.decide import decide
from tests.kernel.support import claim_of, disprove, fails_at, prove

PLANE = "parameters a > 0 | x' = a*x - x*y | y' = x*y - y | claim c"
# Each statement, and one like it that must get the other verdict.
PAIRS = [
    ("holds x*x - x*y + y*y >= 0", "holds x*x - 3*x*y + y*y >= 0"),
    ("on x > y, y > a | holds x*x > a*y", "on x > y, y < a | holds x*x > a*y"),
    ("on x > 0 | holds x*ln(x) >= x - 1", "on x > 0 | holds x*ln(x) > x - 1"),
    ("on x > 0, y > 0 | holds x + y + 1/(x*y) >= 3", "on x > 0 | holds x + y + 1/(x*y) >= 3"),
    ("equilibria (0, 0); (1, a)", "equilibria (0, 0); (a, 1)"),
    ("saddle (0, 0)", "saddle (1, a)"),
    ("holds (x*x - 2)^2 > 0", "holds (x*x - 2)^2 >= 0"),
    ("equilibria (0, 0)", "on x < 1 | equilibria (0, 0)"),
]
JUNK = [
    *(None, True, 0, 1, -1, 3, 10**9, 0.5, "", "0", "1", "-1", "1/2", "1/0", "x", "s", ">", "="),
    *([], [[]], {}, {"is": "Solver", "attempt": -3}, {"is": "Direct"}, ["name", "x"], ["pi"]),
    *(["^", "0", "-1"], ["^", "-2", "1/3"], ["ln", "0"], ["ln", "-1"], ["root", "0", "1"]),
    *(["root", "0", "1", "1", "0", "1"], ["root", ["name", "x"], "1", "1", "1"], ["+"]),
]


def random_polynomial(random: Random, leaves: list[str]) -> str:
    terms = (f"({random.randint(1, 4)})*{'*'.join(random.choices(leaves, k=2))}" for _ in range(2))
    return f"({random.choice(['+', '-']).join(terms)} + 1)"


def test_random_identities_are_proved_and_their_perturbations_are_not() -> None:
    random, leaves = Random(0), ["x", "y", "a", "ln(x)", "exp(y)", "sqrt(x)", "x^a", "sin(y)"]
    laws = [
        ("dt({p}*{q})", "dt({p})*{q} + {p}*dt({q})"),
        ("({p} + {q})^2", "{p}^2 + 2*{p}*{q} + {q}^2"),
        ("ln(x*exp({p}))", "ln(x) + {p}"),
        ("x^(a + 1)*{p}/x", "exp(a*ln(x))*{p}"),
        ("sin(2*y)*{p}", "2*{p}*sin(y)*cos(y)"),
    ]
    for left, right in laws * 2:
        parts = {name: random_polynomial(random, leaves) for name in "pq"}
        text = f"{PLANE} | on x > 0 | holds {left.format(**parts)} = {right.format(**parts)}"
        assert prove(text, 1, 1, 1) == "proved"
        assert disprove(f"{text} + 1e-30", fails_at(1, 0), 1) == "refuted"
        with pytest.raises(Unproved):
            prove(f"{text} + 1e-30", 1, 1, 1)


def test_random_inequalities_are_proved_and_their_perturbations_are_not() -> None:
    random = Random(0)
    for _ in range(6):
        u, v, m, n, k = (random.randint(1, 5) for _ in range(5))
        squares = f"{k}*({m}*(x - {u}) - (y - {v}))^2 + {n}*(y - {v})^2"
        text = f"{PLANE} | holds {squares}"
        assert prove(f"{text} >= 0", 1, 1, 1) == "proved"
        for false in (f"{text} > 0", f"{text} >= 1e-30"):
            with pytest.raises(Unproved):
                prove(false, 1, 1, 1)


@cache
def certified(statement: str) -> tuple[str, str]:
    outcome = decide(claim_of(f"{PLANE} | {statement}"), seconds=60)
    assert outcome.verdict != "unknown"
    return outcome.verdict, json.dumps(outcome.certificate)


def places(data: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(data, list | dict):
        for key in data if isinstance(data, dict) else range(len(data)):
            yield data, key
            yield from places(data[key])


def mutated(random: Random, text: str) -> Any:
    data = json.loads(text)
    holder, key = random.choice(list(places(data)))
    donor, other = random.choice(list(places(json.loads(text))))
    choice = random.randrange(4)
    if choice == 0:
        del holder[key]
    elif choice == 1:
        alike = [
            part[k] for part, k in places(json.loads(text)) if type(part[k]) is type(holder[key])
        ]
        holder[key] = random.choice(alike)
    else:
        holder[key] = random.choice([*JUNK, donor[other]])
    return data


def outcome_of(statement: str, data: Any) -> str:
    try:
        return replay(_claim(statement), data).verdict
    except Rejected:
        return "rejected"
    except MalformedCertificate:
        return "malformed"


@cache
def _claim(statement: str) -> Any:
    return claim_of(f"{PLANE} | {statement}")


@pytest.mark.parametrize(("statement", "contrary"), PAIRS)
def test_a_certificate_fits_its_own_statement_only(statement: str, contrary: str) -> None:
    verdict, text = certified(statement)
    assert outcome_of(statement, json.loads(text)) == verdict
    assert outcome_of(contrary, json.loads(text)) == "rejected"


@pytest.mark.parametrize(("statement", "contrary"), PAIRS)
def test_no_mutation_gives_a_wrong_verdict_or_a_crash(statement: str, contrary: str) -> None:
    (verdict, text), random, seen = certified(statement), Random(0), Counter[str]()
    for _ in range(60):
        data = mutated(random, text)
        seen[outcome_of(statement, data)] += 1
        assert outcome_of(contrary, data) != verdict, data
    assert {"rejected", "malformed"} <= seen.keys() <= {"rejected", "malformed", verdict}


def test_a_certificate_cannot_bring_in_a_name() -> None:
    with pytest.raises(Rejected, match="does not declare"):
        prove(f"{PLANE} | holds 1 = 1", sympy.Symbol("t"), 1, 1)


def test_only_the_kernel_makes_theorems() -> None:
    statement = PAIRS[0][0]
    theorem = replay(_claim(statement), json.loads(certified(statement)[1]))
    with pytest.raises(Rejected, match="only the kernel"):
        Theorem(theorem.claim, "refuted", (), {}, (), object())
    with pytest.raises((TypeError, ValueError), match="seal"):
        replace(theorem, verdict="refuted")


@pytest.mark.parametrize("function", ["sin", "exp", "abs"])
@pytest.mark.parametrize("depth", [190, 2000])
def test_deep_nesting_is_refused(function: str, depth: int) -> None:
    value: Any = ["name", "x"]
    for _ in range(depth):
        value = [function, value]
    data = json.loads(certified(PAIRS[0][0])[1])
    data["plan"]["example"][0] = value
    assert outcome_of(PAIRS[0][0], data) in ("rejected", "malformed")
