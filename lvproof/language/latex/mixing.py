"""Finds the LaTeX in a text of the language, and gives the tokens of the whole."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from lvproof.language.diagnostics import Mistake
from lvproof.language.latex import commands
from lvproof.language.latex.derivatives import compound_in
from lvproof.language.latex.formulas import Context
from lvproof.language.latex.layout import lines_of
from lvproof.language.latex.macros import DEFINING, Macro, Macros, definition_at
from lvproof.language.latex.names import Names
from lvproof.language.latex.pieces import Piece, nested, scan, solid
from lvproof.language.text.lexer import Token, refused, tokenize

_PLAIN = r"""(?P<plain>"(?:[^"\n]|"")*"|[“”][^“”\n]*[“”]|\#[^\n]*)"""
_LINE_PART = re.compile(
    rf"{_PLAIN}|(?P<remark>%[^\n]*)|(?P<defining>{DEFINING.pattern})"
    r"|(?P<opening>\$\$?|\\[\[(]|\\begin\s*\{[A-Za-z]+\*?\})|(?P<loose>\\.?|&\s*=|=\s*&)|\n"
)
_CLOSINGS = {"$": "$", "$$": "$$", r"\[": r"\]", r"\(": r"\)"}
_NEVER_NAMES = ("and", "or", "not", "for", "where", "dt")


@dataclass(frozen=True)
class Region:
    """`inner` is without `$` or `\\[`. A loose region has no such marks, and its lines are rows."""

    start: int
    end: int
    inner: tuple[int, int] = (0, 0)
    is_loose: bool = False
    macro: Macro | None = None
    mistake: Mistake | None = None


def tokens_of(text: str, keywords: Collection[str]) -> Iterator[Token]:
    regions = list(_regions(text)) if re.search(r"[\\$]|&\s*=", text) else []
    if all(
        region.inner == (0, 0) and not region.mistake and not region.macro for region in regions
    ):
        return tokenize(text)
    blanked = list(text)
    for region in regions:
        blanked[region.start : region.end] = " " * (region.end - region.start)
    plain = list(tokenize("".join(blanked)))
    words = {token.text for token in plain if token.kind == "name"}
    for region in (region for region in regions if region.is_loose):
        for line in re.findall(
            r"(?im)^\s*(?:parameters?|let)\s[^=\n]*", text[slice(*region.inner)]
        ):
            words.update(re.findall(r"(?<![\\\w{])[^\W\d]\w*", line))
    names = Names(word for word in words if word not in keywords and word not in _NEVER_NAMES)
    context = Context(text, names)
    runs = [(token.start, [token]) for token in plain]
    runs += _translated(regions, context, keywords)
    tokens = [token for _, run in sorted(runs, key=lambda run: run[0]) for token in run]
    return iter(_in_one_time(tokens, context.times))


def closing_of(text: str, opening: re.Match[str]) -> tuple[int, int] | None:
    """Where the mathematics ends that `opening` starts."""
    name = re.search(r"\{(\w+)", opening[0])
    if name:
        marks = rf"\\(?P<again>begin)\s*\{{{name[1]}\*?\}}|(?P<end>\\end\s*\{{{name[1]}\*?\}})"
    else:
        marks = f"(?P<end>{re.escape(_CLOSINGS[opening[0]])})"
    depth = 1
    for match in re.compile(rf"{marks}|\\.|%[^\n]*").finditer(text, opening.end()):
        depth += (match.lastgroup == "again") - (match.lastgroup == "end")
        if not depth:
            return match.span()
    return None


def _regions(text: str) -> Iterator[Region]:
    """A line with a command that is not between such marks is LaTeX as a whole."""
    position = line_start = 0
    on_line: list[Region] = []
    loose_from: int | None = None
    pending: Region | None = None
    has_loose = False
    while match := _LINE_PART.search(text, position):
        kind, start, position = match.lastgroup, match.start(), match.end()
        if kind == "loose":
            has_loose = True
        elif kind == "opening":
            closing = closing_of(text, match)
            if closing is None:
                mistake = Mistake(start, f"this `{match[0]}` is never closed", "add its end")
                yield from [*filter(None, [pending]), Region(start, len(text) - 1, mistake=mistake)]
                return
            is_whole = match[0].startswith(r"\begin")
            inner = (start, closing[1]) if is_whole else (position, closing[0])
            on_line.append(Region(start, position := closing[1], inner))
        elif kind == "defining":
            macro = definition_at(text, start)
            position = macro.end if macro else text.find("\n", start)
            mistake = Mistake(start, "this definition is not read", "write out what it stands for")
            on_line.append(Region(start, position, macro=macro, mistake=None if macro else mistake))
        elif kind == "remark":
            if has_loose or on_line or not text[line_start:start].strip():
                on_line.append(Region(start, position))
        elif kind == "plain":
            loose_from = start if loose_from is None and match[0][0] == "#" else loose_from
        else:
            end = start if loose_from is None else loose_from
            if has_loose and not any(region.macro or region.mistake for region in on_line):
                joins = pending is not None and not text[pending.end : line_start].strip()
                yield from [pending] if pending and not joins else []
                first = pending.start if pending and joins else line_start
                pending = Region(first, end, (first, end), is_loose=True)
            elif text[line_start:start].strip():
                yield from [*filter(None, [pending]), *on_line]
                pending = None
            line_start, on_line, has_loose, loose_from = position, [], False, None
    yield from filter(None, [pending])


def _translated(
    regions: Sequence[Region], context: Context, keywords: Collection[str]
) -> Iterator[tuple[int, list[Token]]]:
    macros, trees = Macros(), []
    for region in regions:
        try:
            if region.mistake:
                raise region.mistake
            if region.macro:
                macros.define(region.macro)
            trees.append((region, nested(macros.expanded(_pieces(context.text, region)))))
        except Mistake as mistake:
            yield region.start, [refused(mistake)]
    context.compounds.update(name for _, tree in trees for name in _compounds(tree) if name)
    for region, tree in trees:
        try:
            yield region.start, lines_of(tree, context, keywords if region.is_loose else ())
        except Mistake as mistake:
            yield region.start, [refused(mistake)]


def _pieces(text: str, region: Region) -> list[Piece]:
    return [
        piece._replace(kind="space") if piece.kind == "newline" and not region.is_loose else piece
        for piece in scan(text, *region.inner)
        if not (region.is_loose and piece.text in (*_CLOSINGS, *_CLOSINGS.values()))
    ]


def _compounds(pieces: Sequence[Piece]) -> Iterator[str]:
    rest = solid(pieces)
    for index, piece in enumerate(rest):
        if piece.text in commands.FRACTIONS and rest[index + 2 : index + 3]:
            yield compound_in(rest[index + 1], rest[index + 2])
        elif piece.text in commands.DOTS and rest[index + 1 : index + 2]:
            inside = solid(rest[index + 1].inside)
            is_word = len(inside) > 1 and all(letter.is_letter for letter in inside)
            yield "".join(letter.text for letter in inside) * is_word
        yield from _compounds(piece.inside)


def _in_one_time(tokens: list[Token], times: Sequence[Token]) -> list[Token]:
    """The equations may all be in another letter than t, which then appears in none."""
    others = {time.start: time.text for time in times if time.text != "t"}
    if not others:
        return tokens
    letter = next(iter(others.values()))
    texts = ["\n", *(token.text for token in tokens), "\n"]
    heads = {token.start for token, before in zip(tokens, texts, strict=False) if before in "\n,"}
    is_time = (
        {time.text for time in times} == {letter}
        and min(others) in heads
        and not {"t", "dt"} & set(texts)
    )
    found = []
    for index, token in enumerate(tokens):
        if not is_time and token.start in others:
            by = others[token.start]
            message = f"this is a derivative by `{by}`, which is not the time"
            token = refused(Mistake(token.start, message, f"in a statement, write `diff(f, {by})`"))
        elif is_time and token.kind == "name" and token.text == letter:
            message = f"`{letter}` is the independent variable, and systems are autonomous"
            mistake = Mistake(token.start, message, "make it a state variable, with the rate 1")
            is_argument = (texts[index], texts[index + 2]) == ("(", ")")
            token = token._replace(text="t") if is_argument else refused(mistake)
        found.append(token)
    return found
