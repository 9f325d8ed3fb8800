"""Sentences with mathematics in them. A formula too long for the running text is displayed."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from lvproof.kernel import terms
from lvproof.report.document import Display, Inline, Math, Text
from lvproof.report.notation import boxes, layout
from lvproof.report.notation.boxes import Box, Glyphs, Grid, Level, Row
from lvproof.report.notation.names import Names
from lvproof.report.notation.written import written, written_comparison

# In ems. A line of the LaTeX report has 41, less the indentation of a step.
ROOM = 35.0
_WIDEST_INLINE = 19.0
_MOST_COLUMNS = 10  # amsmath's limit
_MOST_SHARING_A_BOUND = 9


def fill(template: str, *items: Text) -> Text:
    """Put an item at each `{}`."""
    first, *pieces = template.split("{}")
    found: list[Inline] = [first]
    for place, piece in enumerate(pieces):
        found += [*(items[place] if place < len(items) else ("{}",)), piece]
    return joined([tuple(found)])


def joined(texts: Iterable[Text], separator: str = "") -> Text:
    """One text, with the punctuation that follows a display moved into it."""
    found: list[Inline] = []
    for text in filter(None, texts):
        for item in (separator, *text) if found else text:
            if isinstance(item, str) and found and isinstance(found[-1], Display):
                mark = re.match(r"[.,;:)]*", item)[0]  # type: ignore[index]
                *lines, (left, right) = found[-1].lines
                found[-1] = replace(found[-1], lines=(*lines, (left, right + mark)))
                item = item[len(mark) :].lstrip()
            if isinstance(item, str) and found and isinstance(found[-1], str):
                found[-1] += item
            elif item != "":
                found.append(item)
    return tuple(found)


def series(texts: Sequence[Text], word: str = "and") -> Text:
    """A, B and C."""
    return joined([joined(texts[:-1], ", "), *texts[-1:]], f" {word} ")


def is_running(text: Text) -> bool:
    return not any(isinstance(item, Display) for item in text)


def formula(box: Box, *, display: bool = False) -> Text:
    if isinstance(box, Grid):
        return _matrix(box)
    piece = layout.inline(box)
    if piece.width <= _WIDEST_INLINE and not display:
        return (Math(piece.tex),)
    return (layout.display(box, ROOM),)


def _matrix(grid: Grid) -> Text:
    """If it is too wide, its widest entries are given names."""
    rows = [list(row) for row in grid.rows]
    if len(rows[0]) > _MOST_COLUMNS:
        listed = [formula(boxes.point(row), display=True) for row in rows]
        return fill("the matrix with the rows {}", joined(listed, ","))
    places = [(i, j) for i, row in enumerate(rows) for j in range(len(row))]
    named = []
    for i, j in sorted(places, key=lambda at: -layout.inline(grid.rows[at[0]][at[1]]).width):
        if layout.inline(grid).width <= ROOM:
            break
        rows[i][j] = Glyphs(rf"\mathsf{{J}}_{{{i + 1},{j + 1}}}", 1.9)
        named.append((i, j, formula(boxes.equation(rows[i][j], grid.rows[i][j]))))
        grid = Grid(tuple(map(tuple, rows)))
    shown = (layout.display(grid, ROOM),)
    entries = [text for _, _, text in sorted(named, key=lambda entry: entry[:2])]
    return fill("{}, where {}", shown, series(entries)) if named else shown


def term(value: terms.Term, names: Names) -> Text:
    return formula(written(value, names))


def point(coordinates: Sequence[terms.Term], names: Names) -> Text:
    return formula(boxes.point([written(coordinate, names) for coordinate in coordinates]))


def conditions(parts: Sequence[terms.Condition], names: Names) -> Text:
    """All of them."""
    flat: list[terms.Condition] = []
    for part in parts:
        flat += part.parts if isinstance(part, terms.Conjunction) else [part]
    if len(flat) == 1:
        return _condition(flat[0], names)
    return _all_of([_operand(part, names) for part in flat])


def _condition(condition: terms.Condition, names: Names) -> Text:
    match condition:
        case terms.Comparison():
            return formula(written_comparison(condition, names))
        case terms.Conjunction(parts):
            return conditions(parts, names)
        case terms.Disjunction(parts):
            return joined([_as_text(_operand(part, names)) for part in parts], " or ")
        case terms.Negation(operand):
            return fill("not ({})", _condition(operand, names))
        case terms.Implication(premise, conclusion):
            sides = (_as_text(_operand(side, names)) for side in (premise, conclusion))
            return fill("{} implies {}", *sides)


def _operand(condition: terms.Condition, names: Names) -> Box | Text:
    if isinstance(condition, terms.Comparison):
        return written_comparison(condition, names)
    text = _condition(condition, names)
    return text if isinstance(condition, terms.Negation) else fill("({})", text)


def _as_text(item: Box | Text) -> Text:
    return item if isinstance(item, tuple) else formula(item)


def _all_of(items: Sequence[Box | Text]) -> Text:
    """Neighbouring names with the same bound share it, as in a, b > 0."""
    texts: list[Text] = []
    for bound, group in groupby(dict.fromkeys(items), key=_bound):
        members = list(group)
        if bound is None:
            texts += map(_as_text, members)
            continue
        names = [member.links[0][1] for member in members if isinstance(member, Row)]
        for start in range(0, len(names), _MOST_SHARING_A_BOUND):
            sharing = boxes.listed(names[start : start + _MOST_SHARING_A_BOUND])
            texts.append(formula(Row(Level.RELATION, (("", sharing), bound))))
    return series(texts)


def _bound(item: Box | Text) -> tuple[str, Box] | None:
    if not isinstance(item, Row) or len(item.links) != 2:
        return None
    (_, name), (relation, value) = item.links
    simple = isinstance(name, Glyphs) and value == boxes.number("0") and relation != "="
    return (relation, value) if simple else None
