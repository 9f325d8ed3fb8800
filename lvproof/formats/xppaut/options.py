"""The `@` lines of an XPPAUT file. Few of them bear on the model."""

from __future__ import annotations

import re
from collections.abc import Iterable

from lvproof.formats.building import NUMBER_PATTERN, literal
from lvproof.formats.errors import unsupported
from lvproof.formats.imported import ImportedModel
from lvproof.formats.xppaut.lines import Statement
from lvproof.kernel.terms import Number

_Options = dict[str, tuple[str, Statement]]


def apply_options(statements: Iterable[Statement], model: ImportedModel) -> None:
    """A later value of an option replaces an earlier one."""
    written: _Options = {}
    obeyed: _Options = {}
    for statement in statements:
        for name, value in re.findall(r"\b(\w+)\s*=\s*([^\s,]+)", statement.text):
            written[_key(name)] = value.lower(), statement
        for name, value in _obeyed(statement):
            obeyed[_key(name)] = value.lower(), statement
    _refuse_other_systems(obeyed, written, model.notes)
    total, statement = written.get("total") or obeyed.get("total") or ("", Statement(1, ""))
    if re.fullmatch(NUMBER_PATTERN, total):
        duration = literal(total, statement.line)
        model.duration = duration if isinstance(duration, Number) and duration.value else None
        if obeyed.get("total", ("",))[0].partition("#")[0] != total:
            model.notes.append(
                f"XPPAUT does not obey total={total} as line {statement.line} has it."
            )
    if any(obeyed.get(name, ("",))[0].startswith("-") for name in ("dt", "total")):
        model.notes.append("XPPAUT runs this file backward in time; the equations are as written.")
    if "fold" in obeyed or "fold" in written:
        model.notes.append("Not converted: the folding of angles onto a circle.")


def _key(name: str) -> str:
    return "meth" if name.lower().startswith("meth") else name.lower()


def _obeyed(statement: Statement) -> Iterable[tuple[str, str]]:
    """XPPAUT splits the whole line at spaces and commas, and skips the piece with the `@`."""
    if not statement.is_indented:
        for piece in re.split("[ ,]+", f"{statement.text} {statement.comment}")[1:]:
            name, _, value = piece.partition("=")
            if name and value:
                yield name, value


def _refuse_other_systems(obeyed: _Options, written: _Options, notes: list[str]) -> None:
    for name, (_, statement) in (written | obeyed).items():
        if name.startswith("dll_"):
            raise unsupported(f"compiled code ({name})", statement.line)
    maps = [
        options["meth"][1] if options.get("meth", ("",))[0].startswith("d") else None
        for options in (obeyed, written)
    ]
    if maps[0]:
        where = "" if maps[1] else ", which XPPAUT obeys even after a #"
        raise unsupported(f"a discrete map (meth=discrete{where})", maps[0].line)
    if maps[1]:
        notes.append(
            f"XPPAUT ignores meth=discrete as line {maps[1].line} has it, so these are "
            "differential equations. It obeys `@ meth=discrete`, spaced just so, at a line's start."
        )
