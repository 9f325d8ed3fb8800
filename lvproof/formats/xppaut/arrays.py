"""Expands XPPAUT's arrays, which put the digits of an index into the text of a line."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from lvproof.formats.errors import RefusedError
from lvproof.formats.xppaut.lines import Statement

MAX_STATEMENTS = 5_000
_RANGE = re.compile(r"\[\s*([0-9]{1,6})\s*\.\.\s*([0-9]{1,6})\s*\]")
_BRACKET = re.compile(r"\[([^][]*)\]")
_INDEX = re.compile(r"j\s*(?:([-+*])\s*([0-9]{1,6})\s*)?|\s*(-?[0-9]{1,6})\s*")
_START = re.compile(r"\w*\[[^]]*\]\w*\(0\)\s*=.*")


def expanded(statements: Iterator[Statement], notes: list[str]) -> Iterator[Statement]:
    for count, statement in enumerate(_expanded(statements, notes)):
        if count >= MAX_STATEMENTS:
            raise RefusedError(f"there are more than {MAX_STATEMENTS:,} statements", statement.line)
        yield statement


def _expanded(statements: Iterator[Statement], notes: list[str]) -> Iterator[Statement]:
    for statement in statements:
        ranges = [_range(found) for found in _RANGE.finditer(statement.text)]
        if statement.text.startswith("%"):
            # Without a range this is no block, and is commonly meant as a comment.
            block = _block(statement, statements) if ranges else []
            if re.match(r"%\w+('|/d\w+)\s*=", statement.text):
                notes.append(f"Line {statement.line} is read as a comment; XPPAUT integrates it.")
        else:
            block = [_single(statement, ranges, notes)]
        for index in ranges[0] if ranges and block else [None]:
            yield from (replace(line, text=_indexed(line, index)) for line in block)


def _range(found: re.Match[str]) -> range:
    first, last = int(found[1]), int(found[2])
    return range(first, last + 1) if first <= last else range(first, last - 1, -1)


def _block(opening: Statement, statements: Iterator[Statement]) -> list[Statement]:
    block: list[Statement] = []
    for statement in statements:
        if statement.text.startswith("%"):
            return block
        block.append(statement)
    raise RefusedError("this array block has no closing %", opening.line)


def _single(statement: Statement, ranges: list[range], notes: list[str]) -> Statement:
    """A line outside any block, with `[j]` in place of its range."""
    if len(set(ranges)) > 1:
        raise RefusedError("XPPAUT expands one range a line; split this line", statement.line)
    if len(ranges) > 1:
        notes.append(f"XPPAUT expands only the last range of line {statement.line}; here all are.")
    if _START.fullmatch(statement.text):
        statement = replace(statement, start_of=ranges[0] if ranges else range(0))
    elif "](0)" in statement.text + statement.comment:
        raise RefusedError(
            "XPPAUT takes any line that holds `](0)` for the start of an array, and drops the "
            "rest of it; write `]( 0)`",
            statement.line,
        )
    return replace(statement, text=_RANGE.sub("[j]", statement.text))


def _indexed(statement: Statement, index: int | None) -> str:
    text, line = statement.text, statement.line

    def digits(bracket: re.Match[str]) -> str:
        written, form = bracket[0][:40], _INDEX.fullmatch(bracket[1])
        if form is None:
            raise RefusedError(
                f"XPPAUT would not compute the index {written} as it is written; an index is "
                "[n], [j], [j+n], [j-n] or [j*n], with a small j right after the bracket",
                line,
            )
        operator, offset, fixed = form.groups()
        amount = int(offset or 0)
        if fixed:
            value = int(fixed)
        elif index is None:
            raise RefusedError(f"{written} is used outside an array", line)
        else:
            value = {"*": index * amount, "-": index - amount}.get(operator, index + amount)
        before, after = text[: bracket.start()].rstrip(), text[bracket.end() :].lstrip()
        if value < 0 and re.search(r"\w$", before[-1:]):
            message = f"the index {written} is {value} here, which XPPAUT would subtract"
            raise RefusedError(f"{message} from the name before it; narrow the range", line)
        if value < 0 and after.startswith(("^", "**")):
            message = f"{written} is {value} here, and XPPAUT would raise only {-value}"
            raise RefusedError(f"{message} to the power; write ({written})", line)
        return str(value)

    return text if text.startswith("@") else _BRACKET.sub(digits, text)
