"""The shape of a formula, before it is known how much room there is. Widths are in ems."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum


class Level(IntEnum):
    """How tightly a formula holds together."""

    LIST = 0
    RELATION = 1
    SUM = 2
    PRODUCT = 3
    POWER = 4
    ATOM = 5


@dataclass(frozen=True)
class Glyphs:
    tex: str
    width: float


@dataclass(frozen=True)
class Row:
    """Each link is an operator and what follows it. The first operator is "" or a sign."""

    level: Level
    links: tuple[tuple[str, Box], ...]


@dataclass(frozen=True)
class Fenced:
    inner: Box
    bars: bool = False


@dataclass(frozen=True)
class Quotient:
    top: Box
    bottom: Box


@dataclass(frozen=True)
class Power:
    base: Box
    exponent: Box


@dataclass(frozen=True)
class Root:
    inner: Box


@dataclass(frozen=True)
class Applied:
    """A function or an operator. If `loose`, a single name may follow it without brackets."""

    head: Box
    operand: Box
    loose: bool = False


@dataclass(frozen=True)
class Grid:
    rows: tuple[tuple[Box, ...], ...]


Box = Glyphs | Row | Fenced | Quotient | Power | Root | Applied | Grid

RELATIONS = {"=": "=", "!=": r"\ne", "<": "<", "<=": r"\le", ">": ">", ">=": r"\ge"}
EULER = Glyphs(r"\mathrm{e}", 0.5)
CONSTANTS = {"pi": Glyphs(r"\pi", 0.65), "e": EULER, "i": Glyphs(r"\mathrm{i}", 0.35)}
INFINITY = Glyphs(r"\infty", 1.0)
_DIGITS_IN_A_PIECE = 40
_LONGEST_EXPONENT = 8


def level(box: Box) -> Level:
    if isinstance(box, Row):
        return box.level
    if isinstance(box, Quotient):
        return Level.PRODUCT
    return Level.POWER if isinstance(box, Power | Root | Applied) else Level.ATOM


def at_least(box: Box, least: Level) -> Box:
    return box if level(box) >= least else Fenced(box)


def size(box: Box) -> int:
    """How many names and numbers it has."""
    match box:
        case Glyphs():
            return 1
        case Row(_, links):
            return sum(size(part) for _, part in links)
        case Fenced(inner) | Root(inner):
            return size(inner)
        case Quotient(first, second) | Power(first, second) | Applied(first, second):
            return size(first) + size(second)
        case Grid(rows):
            return sum(size(entry) for row in rows for entry in row)


def number(digits: str) -> Box:
    step = _DIGITS_IN_A_PIECE
    pieces = [digits[start : start + step] for start in range(0, len(digits), step)]
    links = tuple(("", Glyphs(piece, 0.5 * len(piece))) for piece in pieces)
    return links[0][1] if len(links) == 1 else Row(Level.ATOM, links)


def words(text: str) -> Glyphs:
    return Glyphs(rf"\text{{{text}}}", 0.52 * len(text))


def split_sign(box: Box) -> tuple[bool, Box]:
    """Whether it is written as minus something, and that something or else itself."""
    if isinstance(box, Row) and len(box.links) == 1 and box.links[0][0] == "-":
        return True, box.links[0][1]
    return False, box


def negative(box: Box) -> Box:
    return Row(Level.SUM, (("-", at_least(box, Level.PRODUCT)),))


def total(terms: Sequence[Box]) -> Box:
    links: list[tuple[str, Box]] = []
    for term in terms:
        minus, rest = split_sign(term)
        links.append(("-" if minus else "+" if links else "", at_least(rest, Level.PRODUCT)))
    return terms[0] if len(terms) == 1 else Row(Level.SUM, tuple(links))


def product(factors: Sequence[Box]) -> Box:
    flat: list[Box] = []
    for factor in factors:
        if isinstance(factor, Row) and factor.level == Level.PRODUCT:
            flat += [part for _, part in factor.links]
        else:
            flat.append(factor if len(factors) == 1 else at_least(factor, Level.PRODUCT))
    if len(flat) <= 1:
        return flat[0] if flat else number("1")
    joints = ["", *map(_joint, flat, flat[1:])]
    return Row(Level.PRODUCT, tuple(zip(joints, flat, strict=True)))


def _joint(before: Box, after: Box) -> str:
    # Side by side, 2 and 3 would read as 23, and 2 and 1/3 as a mixed number.
    if _first_glyphs(after)[:1].isdigit():
        return r"\cdot"
    long_name = (r"\mathit", r"\mathtt", r"\text")
    return r"\," if any(_first_glyphs(b).startswith(long_name) for b in (before, after)) else ""


def _first_glyphs(box: Box) -> str:
    match box:
        case Glyphs(tex):
            return tex
        case Power(first) | Quotient(first) | Applied(first):
            return _first_glyphs(first)
        case Row(_, links):
            return _first_glyphs(links[0][1])
    return ""


def power(base: Box, exponent: Box) -> Box:
    if base == EULER and size(exponent) > _LONGEST_EXPONENT:
        return Applied(Glyphs(r"\exp", 1.9), exponent)
    return Power(at_least(base, Level.ATOM), exponent)


def call(function: str, operand: Box) -> Box:
    if function == "sqrt":
        return Root(operand)
    if function == "abs":
        return Fenced(operand, bars=True)
    if function == "exp":
        return EULER if operand == number("1") else power(EULER, operand)
    return Applied(Glyphs(f"\\{function}", 0.5 * len(function) + 0.35), operand, loose=True)


def listed(items: Iterable[Box]) -> Box:
    links = tuple(("," if place else "", item) for place, item in enumerate(items))
    return links[0][1] if len(links) == 1 else Row(Level.LIST, links)


def point(coordinates: Sequence[Box]) -> Box:
    return coordinates[0] if len(coordinates) == 1 else Fenced(listed(coordinates))


def chain(sides: Sequence[Box], relations: Sequence[str]) -> Box:
    """`relations` are spelled as in a `.lv` file, or in TeX."""
    joints = ["", *(RELATIONS.get(relation, relation) for relation in relations)]
    return Row(Level.RELATION, tuple(zip(joints, sides, strict=True)))


def equation(*sides: Box) -> Box:
    return chain(sides, ["="] * (len(sides) - 1))


def rate(operand: Box) -> Box:
    """The derivative along the flow: a dot on a letter, and d/dt before anything else."""
    if isinstance(operand, Applied) and not operand.loose and _takes_a_dot(operand.head):
        return Applied(rate(operand.head), operand.operand)
    if isinstance(operand, Glyphs) and operand.tex.startswith("\\dot "):
        return Glyphs("\\d" + operand.tex[1:], operand.width)
    if isinstance(operand, Glyphs) and _takes_a_dot(operand):
        return Glyphs(rf"\dot {operand.tex}", operand.width)
    return Applied(Glyphs(r"\tfrac{\mathrm{d}}{\mathrm{d}t}", 1.1), operand, loose=True)


def _takes_a_dot(box: Box) -> bool:
    return isinstance(box, Glyphs) and box.tex.partition("_")[0].lstrip("\\").isalpha()


def partial(operand: Box, variable: Glyphs) -> Box:
    head = Glyphs(rf"\partial_{{{variable.tex}}}", 0.65 + 0.8 * variable.width)
    return Applied(head, operand, loose=True)
