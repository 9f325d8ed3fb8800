"""Reads a model from a file in any of the formats."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

from lvproof.formats.errors import RefusedError
from lvproof.formats.sbml import read_sbml
from lvproof.formats.writing import as_lv_text
from lvproof.formats.xppaut import read_xppaut
from lvproof.language import Diagnostic, InputError, SourceFile, decode_file, read_file, read_text

Format = Literal["lv", "sbml", "xppaut"]

_SUFFIXES: dict[str, Format] = {".lv": "lv", ".ode": "xppaut", ".xml": "sbml", ".sbml": "sbml"}


def format_of(path: Path) -> Format:
    """By the name's ending, which may be followed by `.txt`; failing that, XML is SBML."""
    suffix = Path(path.name.lower().removesuffix(".txt")).suffix
    if suffix in _SUFFIXES:
        return _SUFFIXES[suffix]
    return "sbml" if decode_file(path).lstrip().startswith("<") else "lv"


def read_model(path: Path | str, *, symbolic: bool = False) -> SourceFile:
    """Read a `.lv`, SBML or XPPAUT file, or raise `InputError`.

    For the last two, the result's `texts` holds the `.lv` text, and its section's `notes` state
    the assumptions that were added. `symbolic` frees their parameters; it leaves `.lv` as it is.
    """
    path = Path(path)
    file_format = format_of(path)
    if file_format == "lv":
        return read_file(path)
    text = decode_file(path)
    try:
        model = read_sbml(text) if file_format == "sbml" else read_xppaut(text)
        converted = as_lv_text(model, path, symbolic=symbolic)
    except RefusedError as refusal:
        raise _located(refusal, path, text) from refusal
    except RecursionError as error:
        raise _located(RefusedError("a formula is too long or too deep"), path, text) from error
    try:
        return read_text(converted, str(path))
    except InputError as error:
        # Its positions are in a text that the user has never seen.
        found = error.diagnostics[0]
        message = f"as a .lv model, `{found.text.strip()[:60]}` is refused: {found.message}"
        raise _located(RefusedError(message), path, "") from error


def _located(refusal: RefusedError, path: Path, text: str) -> InputError:
    excerpt = "".join(text.split("\n")[refusal.line - 1 : refusal.line])
    column = len(excerpt) - len(excerpt.lstrip()) + 1
    return InputError([Diagnostic(str(path), refusal.line, column, str(refusal), text=excerpt)])
