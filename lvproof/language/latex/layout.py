"""Turns the rows and columns of a display into lines of the language."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence

from lvproof.language.diagnostics import Mistake
from lvproof.language.latex import commands
from lvproof.language.latex.formulas import Context, Translator
from lvproof.language.latex.pieces import Piece, Stream, flat_text, solid
from lvproof.language.latex.tokens import outermost
from lvproof.language.text.lexer import Token, refused

Row = list[list[Piece]]
_NUMBER = re.compile(r"[,.;]?\((?:[A-Z]\.?)?\d+(?:\.\d+)*[a-z]?\)[,.;]?")
_LABEL = re.compile(r"\(?[^-+=<>]*\)?[=:]?")
_FENCE = re.compile(r"\\left|\\right|\\[{}]|\\[lr]brace|\\[bB]igg?[lr]?|[.,;\s]")


def lines_of(pieces: Sequence[Piece], context: Context, keywords: Collection[str]) -> list[Token]:
    """A row that starts with one of the `keywords` has words where others have letters."""
    lines: list[list[Token]] = []
    for row in _rows(pieces):
        try:
            tokens = _row(row, context, keywords)
            if lines and _goes_on(lines[-1], tokens):
                lines[-1] += tokens
            elif tokens:
                lines.append(tokens)
        except Mistake as mistake:
            lines.append([refused(mistake)])
    found: list[Token] = []
    for line in lines:
        found += [Token("newline", "\n", found[-1].end, found[-1].end)] if found else []
        found += line
    return found


def _rows(pieces: Sequence[Piece]) -> Iterator[Row]:
    row: Row = [[]]
    stream = Stream(pieces)
    while stream:
        piece = stream.take()
        if piece.kind == "group" and any(map(_is_system, piece.inside)):
            stream.put_back(piece.inside)
        elif _is_system(piece) and _is_label(row):
            yield from _rows(_body(piece))
            row = [[]]
            while _FENCE.fullmatch(stream.next_text):
                stream.argument()
        elif piece.text in commands.ROW_ENDS or piece.kind == "newline":
            if piece.kind == "command" and re.match(r"\*?\[-?[\d.]", _ahead(stream)):
                stream.accept("*")
                stream.option()
            yield row
            row = [[]]
        elif piece.text in commands.GAPS or piece.text == r"\hspace":
            row.append([piece] * (piece.text == r"\hspace"))
        else:
            row[-1].append(piece)
    yield row


def _ahead(stream: Stream) -> str:
    return flat_text(piece for piece, _ in zip(stream, range(4), strict=False))


def _is_system(piece: Piece) -> bool:
    is_listed = piece.kind == "environment" and piece.text in commands.SYSTEMS
    return is_listed or (
        piece.kind == "environment" and piece.text == "matrix" and _has_equals(piece)
    )


def _has_equals(piece: Piece) -> bool:
    return "=" in flat_text(piece.inside)


def _is_label(row: Row) -> bool:
    """Whether the row so far is just a brace, or a name for the system such as `F(x, y) =`."""
    pieces = [piece for cell in row for piece in solid(cell)]
    text = flat_text(piece for piece in pieces if not _FENCE.fullmatch(piece.text or "?"))
    return bool(_LABEL.fullmatch(text)) and not re.search(r"\\d+ot|\\[dt]?frac|'|\\left\(", text)


def _body(environment: Piece) -> list[Piece]:
    stream = Stream(environment.inside)
    if re.match(r"\[[tbc]\]", _ahead(stream)):
        stream.option()
    if environment.text in commands.WITH_COLUMNS:
        stream.argument(environment)
    body = [piece._replace(kind="space") if piece.kind == "newline" else piece for piece in stream]
    if "cases" in environment.text:
        first_cell = re.split(r"&|\\\\", flat_text(body))[0]
        if "&" in flat_text(body) and not re.search(
            r"=|\\d+ot|\\[dt]?frac\W*(?:\\\w+\W*)?d|'", first_cell
        ):
            message = "a definition by cases is not read"
            raise Mistake(environment.start, message, "state each case as a model of its own")
    return body


def _row(row: Row, context: Context, keywords: Collection[str]) -> list[Token]:
    cells = [cell for cell in row if solid(cell)]
    if cells and _NUMBER.fullmatch(flat_text(solid(cells[-1]))) and _is_complete(cells[:-1]):
        cells.pop()
    first = re.match(r"\s*([A-Za-z]+)\b(?!\s*[=_^'])", flat_text(cells[0])) if cells else None
    translator = Translator(context, is_wordy=bool(first and first[1].lower() in keywords))
    found: list[Token] = []
    for tokens in map(translator.tokens, cells):
        if tokens and _has_relation(found) and found[-1].ends_operand and _opens(tokens[0]):
            found.append(Token(",", ",", found[-1].end, found[-1].end))
        found += tokens
    if translator.is_wordy:
        return found
    partial = next((token for token in found if token.text == "diff"), None)
    if partial and found[1].kind == "'":
        message = "this equation has a partial derivative, and only ordinary equations are read"
        raise Mistake(partial.start, message, "write out what it equals")
    return _with_commas(found)


def _is_complete(cells: Row) -> bool:
    return not cells or not flat_text(solid(cells[-1])).endswith((*"+-*/=", r"\times", r"\cdot"))


def _opens(token: Token) -> bool:
    return token.kind in ("name", "number") and token.text not in ("and", "or", "for", "where")


def _has_relation(tokens: Sequence[Token]) -> bool:
    return any(token.kind == "relation" for token in outermost(tokens))


def _with_commas(tokens: list[Token]) -> list[Token]:
    """After an equation, `and` and `where` only lead to the next."""
    if not any(token.kind == "'" for token in tokens) and tokens[:1] and tokens[0].text != "where":
        return tokens
    found: list[Token] = []
    for token in tokens:
        if token.kind == "name" and token.text in ("and", "where", "for"):
            token = token._replace(kind=",", text=",")
        if token.kind != "," or (found and found[-1].kind != ","):
            found.append(token)
    return found


def _goes_on(line: list[Token], row: list[Token]) -> bool:
    if not row or line[0].kind == "refused":
        return False
    if row[0].kind == "-" == line[-1].kind:
        message = "a minus ends one row and starts the next: that is one minus in some journals"
        raise Mistake(row[0].start, message, "write the sign once")
    is_term = row[0].kind in ("+", "-", "*", "/") and not _has_relation(row)
    return is_term or row[0].kind == "relation"
