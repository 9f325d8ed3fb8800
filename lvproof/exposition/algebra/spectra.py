"""Where the eigenvalues lie, by the plainest route for each block of the Jacobian."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Literal

import sympy
from sympy import Expr, S

from lvproof.exposition.algebra import matrices
from lvproof.exposition.algebra.conditions import simplest
from lvproof.exposition.algebra.readings import LONGEST_SHOWN, best_reading
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.phrases import (
    joined,
    number,
    optional,
    say,
    sentence,
    series,
    spelled,
)
from lvproof.kernel import claims, terms
from lvproof.kernel.algebra.opaque import determinant
from lvproof.kernel.complex_values import complex_value
from lvproof.kernel.facts import Counts
from lvproof.kernel.formulas import Formula, compare
from lvproof.kernel.system import Matrix
from lvproof.kernel.terms import Comparison, Relation
from lvproof.language.sentences import Sentence

Aim = Literal["stable", "unstable", "counts"]
_LARGEST_BY_HAND = 5


def counted(counts: Counts) -> Sentence:
    words = zip(counts, ("negative", "positive", "zero"), strict=True)
    if len(kinds := [(count, word) for count, word in words if count]) == 1:
        return say(f"every eigenvalue has {kinds[0][1]} real part")
    first, *rest = kinds
    verb = number(first[0], "eigenvalue has", "eigenvalues have")
    lead = f"{spelled(first[0])} {verb} {first[1]} real part"
    return series([lead, *(f"{spelled(count)} {word}" for count, word in rest)])


def spectrum(setting: Setting, known: Formula, aim: Aim) -> list[Sentence]:
    """Shows all eigenvalues to be stable, or one unstable, or where each is. That must be so."""
    if cited := _from_eigenvalues(setting, known, aim):
        return cited
    matrix, shown = matrices.jacobian(setting, known)
    return [shown, *of_matrix(setting, known, matrix, aim)]


def _sign(
    setting: Setting, known: Formula, quantity: Expr, wanted: Relation | None = None
) -> Relation | None:
    if wanted and setting.follows(
        known, compare(setting.notation.value(quantity), wanted), patiently=True
    ):
        return wanted
    found = setting.sign(known, quantity)
    return found if found in ("<", ">", "=") and wanted in (None, found) else None


def _from_eigenvalues(setting: Setting, known: Formula, aim: Aim) -> list[Sentence]:
    for reference, cited in setting.applicable(known, claims.Eigenvalues):
        stated = cited.statement
        if isinstance(stated, claims.Eigenvalues) and matrices.is_at_the_point(
            setting, known, stated.point
        ):
            values = [complex_value(setting.system.meaning, term)[0] for term in stated.values]
            signs = [_sign(setting, known, value.real) for value in values]
            if not (">" in signs if aim == "unstable" else all(signs)):
                continue
            found = [sentence("By {} the eigenvalues are {}.", reference, series(stated.values))]
            real = [
                (setting.naming.kept(t), s)
                for t, v, s in zip(stated.values, values, signs, strict=True)
                if s and v.imaginary == 0
            ]
            chosen = [pair for pair in real if pair[1] == ">"][:1] if aim == "unstable" else real
            if len(real) == len(values) or all(v.real == 0 for v in values if v.imaginary != 0):
                return found + _with_reasons(setting, known, chosen)
            pairs = {
                v.real: s for v, s in zip(values, signs, strict=True) if s and v.imaginary != 0
            }
            told = (
                signed(setting, known, part, s)
                for part, s in pairs.items()
                if s == ">" or aim != "unstable"
            )
            said = optional("The complex ones have real part {}.", joined(told, " and "))
            return [*found, *_with_reasons(setting, known, chosen), said]
    return []


def _with_reasons(
    setting: Setting, known: Formula, values: list[tuple[Expr, Relation]]
) -> list[Sentence]:
    """Only for the signs that are not plain to see."""
    told = []
    for value, relation in values:
        reading = best_reading(setting, known, value, relation)
        if reading is None or reading.parts or reading.equations:
            told.append(_entry(setting, known, value, relation))
    return [sentence("Here {}.", joined(told, "; "))] if told else []


def _entry(setting: Setting, known: Formula, value: Expr, relation: Relation) -> Sentence:
    return signed(setting, known, value, relation, setting.term(value))


def of_matrix(setting: Setting, known: Formula, matrix: Matrix, aim: Aim) -> list[Sentence]:
    blocks = matrices.blocks_of(matrix)
    singles = [matrix[block[0]][block[0]] for block in blocks if len(block) == 1]
    larger = [block for block in blocks if len(block) > 1]
    with suppress(_Undecided):
        if aim == "unstable":
            return _one_unstable(setting, known, matrix, singles, larger)
        signs: list[tuple[Expr, Relation]] = [
            (e, "<" if aim == "stable" else _known(_sign(setting, known, e))) for e in singles
        ]
        found = list(_structure(setting, matrix, singles, larger)) + _with_reasons(
            setting, known, signs
        )
        for block in larger:
            found += _block(
                setting, known, matrices.part(matrix, block), _called(setting, matrix, block), aim
            )
        return found
    text = (
        "The Routh–Hurwitz criterion, applied to its characteristic polynomial{}, locates the "
        "roots."
    )
    whole = matrices.polynomial(setting, known, matrix)
    shown = (
        say(" {}", setting.term(whole))
        if setting.naming.size(whole) <= LONGEST_SHOWN
        else say(" in exact arithmetic", by="computation")
    )
    return [sentence(text, shown, by="Routh–Hurwitz")]


class _Undecided(Exception):  # noqa: N818
    """A sign is not soon found, or is not the same for all the parameters."""


def _known(relation: Relation | None) -> Relation:
    if relation is None:
        raise _Undecided
    return relation


def _called(setting: Setting, matrix: Matrix, block: tuple[int, ...]) -> Sentence:
    if len(block) == len(matrix):
        return say("it")
    return say("the block of {}", setting.listed([setting.system.variables[k] for k in block]))


def _structure(
    setting: Setting, matrix: Matrix, singles: list[Expr], larger: list[tuple[int, ...]]
) -> Iterator[Sentence]:
    if not larger and len(matrix) > 1:
        yield matrices.triangular(matrix)
    elif len(singles) + len(larger) > 1:
        blocks = optional(
            "those of {}", series(_called(setting, matrix, block) for block in larger)
        )
        yield sentence("Its eigenvalues are {}.", series([*map(setting.term, singles), blocks]))


def _one_unstable(
    setting: Setting,
    known: Formula,
    matrix: Matrix,
    singles: list[Expr],
    larger: list[tuple[int, ...]],
) -> list[Sentence]:
    for entry in singles:
        if _sign(setting, known, entry) == ">":
            words = "One eigenvalue is the diagonal entry" if len(matrix) > 1 else "Here"
            return [sentence("{} {}.", words, _entry(setting, known, entry, ">"))]
    for is_patient in (False, True):
        for block in larger:
            own, called = matrices.part(matrix, block), _called(setting, matrix, block)
            if len(block) > _LARGEST_BY_HAND:
                continue
            listed = matrices.coefficients(own)
            for place, quantity in reversed(list(enumerate([*_minors(listed), *listed]))):
                if not setting.follows(
                    known, compare(setting.notation.value(quantity), "<"), patiently=is_patient
                ):
                    continue
                lead = sentence("It is block triangular.") if len(block) < len(matrix) else say("")
                if len(block) == 2:
                    word, value, relation = [
                        ("trace", -quantity, ">"),
                        ("determinant", quantity, "<"),
                    ][place]
                    return [
                        lead,
                        sentence(
                            f"{{}} has {word} {{}}.",
                            called,
                            signed(setting, known, value, relation),
                        ),
                    ]
                if quantity == listed[-1]:
                    side = (-1) ** len(block)
                    why = signed(setting, known, side * quantity, "<" if side > 0 else ">")
                    text = (
                        "{} has determinant {}, so its characteristic polynomial, being "
                        "negative at 0, has a positive root."
                    )
                    return [lead, sentence(text, called, why)]
                names, opening = _polynomial(setting, known, listed, called)
                name = [*_minors(names), *names][place]
                why = signed(setting, known, quantity, "<", setting.term(name))
                return [
                    lead,
                    *opening,
                    sentence("Then {}.", why),
                    sentence("That breaks the Routh–Hurwitz conditions.", by="Routh–Hurwitz"),
                ]
    raise _Undecided


def _minors(listed: list[Expr]) -> list[Expr]:
    """Those that Liénard and Chipart's form of the criterion asks for, beside the coefficients."""
    monic = [S.One, *listed]

    def minor(order: int) -> Expr:
        places = [[2 * j - i + 1 for j in range(order)] for i in range(order)]
        return sympy.expand(
            determinant(
                [[monic[k] if 0 <= k < len(monic) else S.Zero for k in row] for row in places]
            )
        )

    return [minor(order) for order in range(len(listed) - 1, 1, -2)]


def _polynomial(
    setting: Setting, known: Formula, listed: list[Expr], called: Sentence, *, define: bool = True
) -> tuple[list[Expr], list[Sentence]]:
    notation, unknown = setting.notation, setting.notation.unknown()
    letter, degree = notation.free_letter("acpqr").partition("_")[0], len(listed)
    named = [
        terms.Abbreviation(f"{letter}_{k}", (), notation.term(c)) for k, c in enumerate(listed, 1)
    ]
    names = [notation.stand_in(term, c) for term, c in zip(named, listed, strict=True)]
    whole = unknown**degree + sympy.Add(
        *(c * unknown ** (degree - k) for k, c in enumerate(names, 1))
    )
    shown = (simplest(setting, known, c)[0] for c in listed)
    values = [
        Comparison((name, notation.term(c)), ("=",))
        for name, c in zip(named, shown, strict=True)
        if define and setting.naming.size(c) <= LONGEST_SHOWN
    ]
    where = optional(", where {}", series(values) if len(values) == degree else "")
    return list(names), [
        sentence("{} has characteristic polynomial {}{}.", called, notation.term(whole), where)
    ]


def _block(
    setting: Setting, known: Formula, matrix: Matrix, called: Sentence, aim: Aim
) -> list[Sentence]:
    if len(matrix) > _LARGEST_BY_HAND:
        raise _Undecided
    listed = matrices.coefficients(matrix)
    quantities = [*listed, *_minors(listed)]
    signs: list[Relation | None] = [
        ">" if aim == "stable" else _sign(setting, known, q) for q in quantities
    ]
    if len(matrix) == 2:
        return _plane(setting, known, listed, signs, called)
    if len(matrix) == 3 and signs[0] == signs[2] == "=" and signs[1] == ">":
        unknown = setting.notation.unknown()
        whole = unknown * (unknown**2 + simplest(setting, known, listed[1])[0])
        text = (
            "{} has characteristic polynomial {}, whose roots are 0 and an imaginary pair, as {}."
        )
        return [sentence(text, called, setting.term(whole), signed(setting, known, listed[1], ">"))]
    # For a cubic, these are the first column of Routh's array but for positive factors.
    wanted = [0, 2, 3] if len(matrix) == 3 else list(range(len(quantities)))
    if any(signs[k] not in ("<", ">") for k in wanted) or (len(matrix) > 3 and set(signs) != {">"}):
        raise _Undecided
    shown = range(len(quantities)) if signs[1] in ("<", ">") else wanted
    names, opening = _polynomial(setting, known, listed, called, define=signs[1] not in ("<", ">"))
    called_by = [*names, *_minors(names)]
    told = [
        signed(setting, known, quantities[k], _known(signs[k]), setting.term(called_by[k]))
        for k in shown
    ]
    ending = (
        "These are the Routh–Hurwitz conditions."
        if set(signs) == {">"}
        else "These signs fix the Routh–Hurwitz count."
    )
    return [
        *opening,
        sentence("Here {}.", joined(told[: len(listed)], "; ")),
        *(sentence("Moreover {}.", more) for more in told[len(listed) :]),
        sentence(ending, by="Routh–Hurwitz"),
    ]


def _plane(
    setting: Setting,
    known: Formula,
    listed: list[Expr],
    signs: list[Relation | None],
    called: Sentence,
) -> list[Sentence]:
    det = signed(setting, known, listed[1], _known(signs[1]))
    if signs[1] == "<":
        return [
            sentence(
                "{} has determinant {}.",
                called,
                det,
            )
        ]
    flipped: dict[Relation, Relation] = {">": "<", "<": ">", "=": "="}
    trace = signed(setting, known, -listed[0], flipped[_known(signs[0])])
    return [sentence("{} has trace {}, and determinant {}.", called, trace, det)]
