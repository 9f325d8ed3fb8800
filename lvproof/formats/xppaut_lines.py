"""The statements of an XPPAUT file: continuations joined, comments dropped, arrays expanded."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lvproof.formats.errors import RefusedError, unsupported

Statement = tuple[int, str]

MAX_STATEMENTS = 5_000
MAX_STATEMENT_LENGTH = 10_000
_RANGE = re.compile(r"\[([0-9]{1,6})\.\.([0-9]{1,6})\]")
_INDEX = re.compile(r"\[(?:j(?:([-+*])([0-9]{1,6}))?|([0-9]{1,6}))\]", re.IGNORECASE)
# XPPAUT goes by a keyword's first letter, so any word in d that defines nothing ends the file.
_DONE = re.compile(r"d[a-z]*(\s+[^=]*)?", re.IGNORECASE)


def statements(text: str) -> Iterator[Statement]:
    """Each with its line number, up to `done`."""
    for count, statement in enumerate(_expanded(_logical_lines(text))):
        if count >= MAX_STATEMENTS:
            raise RefusedError(f"there are more than {MAX_STATEMENTS:,} statements", statement[0])
        yield statement


def _logical_lines(text: str) -> Iterator[Statement]:
    pending, first = "", 1
    for number, line in enumerate([*re.split(r"\r\n?|\n", text), ""], start=1):
        first = first if pending else number
        line = line.strip()
        if not pending and line.startswith("#include"):
            raise RefusedError("#include is not followed; paste that file's lines here", number)
        if not pending and line.startswith(("#", '"')):
            continue
        pending += line.partition("#")[0].rstrip()
        if len(pending) > MAX_STATEMENT_LENGTH:
            raise RefusedError(f"this line is over {MAX_STATEMENT_LENGTH:,} characters long", first)
        if pending.endswith("\\"):
            pending = pending[:-1]
        elif _DONE.fullmatch(pending):
            return
        elif pending:
            # In an integral, `#` is a convolution and not a comment.
            if re.search(r"\bint\s*(\[.*\])?\s*\{", pending, re.IGNORECASE):
                raise unsupported("a Volterra integral", first)
            yield first, pending
            pending = ""


def _expanded(lines: Iterator[Statement]) -> Iterator[Statement]:
    for number, line in lines:
        indices = _RANGE.search(line)
        if indices is None:
            yield number, _indexed(line, None, number)
            continue
        block = [(number, line.replace(indices[0], "[j]"))]
        if line.startswith("%"):
            block = []
            for inner in lines:
                if inner[1].startswith("%"):
                    break
                block.append(inner)
            else:
                raise RefusedError("this array block has no closing %", number)
        for index in range(int(indices[1]), int(indices[2]) + 1) if block else ():
            yield from ((at, _indexed(text, index, at)) for at, text in block)


def _indexed(line: str, index: int | None, number: int) -> str:
    def value(match: re.Match[str]) -> str:
        operator, offset, fixed = match.groups()
        if fixed:
            return fixed
        if index is None:
            raise RefusedError(f"{match[0]} is used outside an array", number)
        amount = int(offset or 0)
        result = {"*": index * amount, "-": index - amount}.get(operator, index + amount)
        if result < 0:
            raise RefusedError(f"{match[0]} is negative for j = {index}", number)
        return str(result)

    return _INDEX.sub(value, line)
