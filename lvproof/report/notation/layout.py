"""Sets a formula as TeX, and breaks it into lines by an estimate of its width in ems."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from lvproof.report.document import Display
from lvproof.report.notation import boxes
from lvproof.report.notation.boxes import (
    Applied,
    Box,
    Fenced,
    Glyphs,
    Grid,
    Level,
    Power,
    Quotient,
    Root,
    Row,
    at_least,
)

_JOINT_WIDTHS = {"": 0.0, r"\,": 0.17, ",": 0.62, r"\cdot": 0.75, "+": 1.23, "-": 1.23, "/": 0.5}
_RELATION_WIDTH = 1.4
_WIDEST_HANGING_SIDE = 7.0
_WIDEST_SLASHED_OPERAND = 4.0
_NARROWEST = 8.0
_MOST_LINES = 120
_HALF = Quotient(boxes.number("1"), boxes.number("2"))


@dataclass(frozen=True)
class Piece:
    """TeX that is not to be broken. If `tall`, brackets round it have to grow."""

    tex: str
    width: float
    tall: bool = False

    def __add__(self, other: Piece) -> Piece:
        # A letter straight after a command would become part of its name.
        gap = (
            " " if other.tex[:1].isalnum() and re.search(r"(\\[A-Za-z]+|[_^]\w)$", self.tex) else ""
        )
        return Piece(self.tex + gap + other.tex, self.width + other.width, self.tall or other.tall)


_NOTHING = Piece("", 0.0)


def inline(box: Box) -> Piece:
    """For running text, with a slash for each quotient."""
    return _set(box, stacked=False)


def displayed(box: Box) -> Piece:
    return _set(box, stacked=True)


def _set(box: Box, *, stacked: bool, followed: bool = False) -> Piece:
    """If `followed`, a factor or a slash comes next, which must not seem to be part of this."""
    match box:
        case Glyphs(tex, width):
            return Piece(tex, width)
        case Row():
            parts = (
                _joint(joint, place) + _set(part, stacked=stacked, followed=tight)
                for place, (joint, part, tight) in enumerate(_links(box, stacked, followed))
            )
            return sum(parts, _NOTHING)
        case Fenced(inner, bars):
            return _fence(_set(inner, stacked=stacked), bars=bars)
        case Quotient(top, bottom) if stacked:
            above, below = inline(top), inline(bottom)
            width = max(above.width, below.width) + 0.3
            return Piece(rf"\frac{{{above.tex}}}{{{below.tex}}}", width, tall=True)
        case Quotient():
            return _set(_slashed(box), stacked=False)
        case Power(base, exponent):
            return _set(base, stacked=stacked) + _raised(exponent)
        case Root(inner):
            under = _set(inner, stacked=stacked)
            return Piece(rf"\sqrt{{{under.tex}}}" + r"\," * followed, under.width + 1.2, under.tall)
        case Applied(head, operand, loose):
            bare = loose and not followed and isinstance(operand, Glyphs | Fenced)
            # A small quotient under a function would only make its brackets tall.
            stacked = stacked and inline(operand).width > _WIDEST_SLASHED_OPERAND
            return inline(head) + _set(operand if bare else Fenced(operand), stacked=stacked)
        case Grid(rows):
            return _matrix([[inline(entry) for entry in row] for row in rows])


def _links(row: Row, stacked: bool, followed: bool) -> list[tuple[str, Box, bool]]:
    """Each operator, the part after it, and whether something follows that part closely."""
    if row.level != Level.PRODUCT:
        return [(joint, part, False) for joint, part in row.links]
    last = len(row.links) - 1
    return [
        (joint, part if stacked else at_least(part, Level.POWER), followed or place < last)
        if not isinstance(part, Row)
        else (joint, part, True)
        for place, (joint, part) in enumerate(row.links)
    ]


def _slashed(box: Quotient) -> Row:
    top = Fenced(box.top) if isinstance(box.top, Quotient) else at_least(box.top, Level.PRODUCT)
    return Row(Level.PRODUCT, (("", top), ("/", at_least(box.bottom, Level.POWER))))


def _joint(joint: str, place: int) -> Piece:
    width = _JOINT_WIDTHS.get(joint, _RELATION_WIDTH)
    if place == 0 or joint in ("", r"\,", "/"):
        return Piece(joint, min(width, 0.8))
    return Piece(", " if joint == "," else f" {joint} ", width)


def _raised(exponent: Box) -> Piece:
    above = inline(exponent)
    return Piece(f"^{above.tex}" if len(above.tex) == 1 else f"^{{{above.tex}}}", 0.8 * above.width)


def _fence(inner: Piece, *, bars: bool) -> Piece:
    left, right = (r"\lvert ", r"\rvert ") if bars else ("(", ")")
    if inner.tall:
        return Piece(rf"\left{left}{inner.tex}\right{right}", inner.width + 1.9, tall=True)
    return Piece(left + inner.tex + right, inner.width + 0.8)


def _matrix(rows: list[list[Piece]]) -> Piece:
    body = r" \\ ".join(" & ".join(entry.tex for entry in row) for row in rows)
    width = sum(max(entry.width for entry in column) + 1 for column in zip(*rows, strict=True))
    return Piece(rf"\begin{{pmatrix}} {body} \end{{pmatrix}}", width + 1.2, tall=True)


def _pieces(box: Box, room: float, *, followed: bool = False, split: bool = False) -> list[Piece]:
    """Pieces that each fit the room, if need be by opening up brackets, quotients and roots."""
    whole = _set(box, stacked=True, followed=followed)
    if whole.width <= room and not (split and isinstance(box, Row)):
        return [whole]
    inside = max(room - 1.5, _NARROWEST)
    match box:
        case Row():
            return _row_pieces(box, inside, followed)
        case Fenced(inner, bars):
            left, right = (r"\lvert ", r"\rvert ") if bars else ("(", ")")
            found = _pieces(inner, inside, split=True)
            big = r"\Big" if any(piece.tall for piece in found) else r"\big"
            return _between(Piece(f"{big}l{left}", 0.6), found, Piece(f"{big}r{right}", 0.6))
        case Quotient():
            return _pieces(_slashed(box), room)
        case Root(inner):
            return _pieces(boxes.power(Fenced(inner), _HALF), room)
        case Power(base, exponent) if (raised := _raised(exponent)).width < room / 2:
            return _between(_NOTHING, _pieces(base, room - raised.width), raised)
        case Power(base, exponent):
            # A superscript cannot be broken.
            return _pieces(
                Applied(Glyphs(r"\mathrm{pow}", 2), boxes.listed([base, exponent])), room
            )
        case Applied(head, operand):
            name = inline(head)
            return _between(name, _pieces(Fenced(operand), inside - name.width), _NOTHING)
    return [whole]


def _row_pieces(row: Row, room: float, followed: bool) -> list[Piece]:
    found: list[Piece] = []
    for place, (joint, part, tight) in enumerate(_links(row, True, followed)):
        if isinstance(part, Quotient) and row.level == Level.PRODUCT:
            # Too wide to stack, it gets a slash, which must not take in the next factor.
            part = part if displayed(part).width <= room else Fenced(part)
        more = _pieces(part, room, followed=tight)
        if joint == ",":
            found[-1] += _joint(joint, place)
            found += more
        else:
            found += _between(_joint(joint, place), more, _NOTHING)
        if place and row.level == Level.PRODUCT and joint in ("", r"\,"):
            start = len(found) - len(more)
            found[start] = replace(found[start], tex=_TIMES + found[start].tex)
    return found


# Marks a product that is written with a sign only if a line starts there.
_TIMES = "\0"


def _between(before: Piece, pieces: list[Piece], after: Piece) -> list[Piece]:
    found = [before + pieces[0], *pieces[1:]]
    return [*found[:-1], found[-1] + after]


def _fill(pieces: list[Piece], room: float) -> list[Piece]:
    lines = [pieces[0]]
    for piece in pieces[1:]:
        rest = replace(piece, tex=piece.tex.removeprefix(_TIMES))
        if lines[-1].width + piece.width <= room:
            lines[-1] += rest
        else:
            sign = Piece(r"\times ", 1.2) if rest != piece else _NOTHING
            lines.append(Piece(r"\quad ", 1.0) + sign + rest)
    return lines


def display(box: Box, room: float) -> Display:
    """The formula on as few lines as the room allows, a calculation with its signs aligned."""
    whole = displayed(box)
    if whole.width <= room:
        return Display((("", whole.tex),))
    is_chain = isinstance(box, Row) and box.level == Level.RELATION
    links = list(box.links) if isinstance(box, Row) and is_chain else [("", box)]
    margin = _NOTHING
    if is_chain and displayed(links[0][1]).width <= _WIDEST_HANGING_SIDE:
        margin = displayed(links.pop(0)[1])
    left = room - margin.width
    lines: list[Piece] = []
    for joint, side in links:
        sign = _joint(joint, 1)
        pieces = _between(sign, _pieces(side, left - 2.5, split=True), _NOTHING)
        width = sum(piece.width for piece in pieces)
        if lines and width < _WIDEST_HANGING_SIDE / 2 and lines[-1].width + width <= left:
            lines[-1] += _fill(pieces, left)[0]
        else:
            lines += _fill(pieces, left)
    oversize = any(line.width > left + 2 for line in lines)
    if (extra := len(lines) - _MOST_LINES) > 0:
        gap = Piece(rf"\quad\cdots\ \text{{({extra + 1} lines are left out)}}", 0.0)
        lines[_MOST_LINES - 2 : -1] = [gap]
    texts = [re.sub(" +", " ", line.tex).strip() for line in lines]
    return Display(((margin.tex, texts[0]), *(("", text) for text in texts[1:])), oversize)
