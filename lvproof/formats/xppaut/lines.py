"""The statements of an XPPAUT file, with continued lines joined and comments set apart."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from lvproof.formats.errors import RefusedError, unsupported

MAX_STATEMENT_LENGTH = 10_000
# XPPAUT goes by a keyword's first letter, so any word in d that defines nothing ends the file.
_DONE = re.compile(r"(d[a-z]*)(\s+[^=]*)?", re.IGNORECASE)
_INCLUDE = re.compile(r"#include\b(\s*\S+|.*\.\w+\W*)")


@dataclass(frozen=True)
class Statement:
    """XPPAUT knows no comment after a statement, so `comment` may still have an effect there."""

    line: int
    text: str
    comment: str = ""
    is_indented: bool = False
    # The range of an array's start, `x[1..4](0)=`, which XPPAUT treats unlike any other start.
    start_of: range | None = None


def statements(text: str, notes: list[str]) -> Iterator[Statement]:
    """Those up to `done`."""
    joined = _joined(text, notes)
    for number, line in joined:
        if _INCLUDE.fullmatch(line.strip()):
            raise RefusedError("#include is not followed; paste that file's lines here", number)
        if _is_remark(line):
            continue
        code, sign, comment = line.strip().partition("#")
        if done := _DONE.fullmatch(code.rstrip()):
            is_meant = "done".startswith(done[1].lower())
            if not is_meant and any(not _is_remark(rest) for _, rest in joined):
                notes.append(f"XPPAUT takes line {number} for `done`, so the rest is not read.")
            return
        # In an integral, `#` is a convolution and not a comment.
        if not code.startswith("%") and re.search(r"\bint\s*(\[.*\])?\s*\{", code, re.IGNORECASE):
            raise unsupported("a Volterra integral", number)
        yield Statement(number, code.rstrip(), sign + comment, line[0].isspace())


def _is_remark(line: str) -> bool:
    return line.lstrip()[:1] in ("", "#", '"')


def _joined(text: str, notes: list[str]) -> Iterator[tuple[int, str]]:
    """XPPAUT cuts a line at its first backslash, even in a comment, and appends the next line."""
    pending, first = "", 1
    for number, line in enumerate([*text.split("\n"), ""], start=1):
        first = first if pending else number
        kept, backslash, dropped = line.partition("\\")
        is_in_comment = "#" in pending or pending.lstrip().startswith(('"', "%"))
        if is_in_comment and not _is_remark(line) and not line.startswith("%"):
            if not _DONE.fullmatch(line.strip()):
                raise RefusedError(
                    "XPPAUT joins the next line to a comment that holds a backslash, so line "
                    f"{number} is a statement to the eye and a comment to XPPAUT; "
                    "take out the backslash, or start that line with #",
                    number - 1,
                )
            yield first, pending
            pending, first = "", number
        pending += kept
        if len(pending) > MAX_STATEMENT_LENGTH and not _is_remark(pending):
            raise RefusedError(f"this line is over {MAX_STATEMENT_LENGTH:,} characters long", first)
        is_code = not _is_remark(pending) and "#" not in pending and pending.lstrip()[0] != "%"
        if is_code and not _is_remark(dropped.lstrip("\\")):
            notes.append(f"What follows the backslash on line {number} is dropped, as in XPPAUT.")
        if not backslash:
            yield first, pending
            pending = ""
        pending = pending[: MAX_STATEMENT_LENGTH + 1]
