"""From the PATH arguments of a command to source files that have been read."""

from __future__ import annotations

import difflib
import os
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from lvproof.language import Diagnostic, InputError, read_file
from lvproof.language.reader import show_warnings
from lvproof.language.source import SourceFile
from lvproof.verification.files import StrPath, UsageError


def load_sources(paths: Sequence[StrPath] = ()) -> list[SourceFile]:
    """Read each file once: those named, those below each folder, or else the bundled proofs.

    One `InputError` reports the mistakes of all the files.
    """
    sources = []
    diagnostics: list[Diagnostic] = []
    for path, name in find_files(paths):
        try:
            sources.append(show_warnings(read_file(path, name)))
        except InputError as error:
            diagnostics += error.diagnostics
    if diagnostics:
        raise InputError(dict.fromkeys(diagnostics))
    return sources


def find_files(paths: Sequence[StrPath] = ()) -> list[tuple[Path, str]]:
    """The files that `paths` stand for, each with the name under which it is shown."""
    if not paths:
        folder = bundled_proofs()
        return [(path, path.relative_to(folder.parent).as_posix()) for path in _below(folder)]
    if "" in paths:
        raise UsageError("a PATH is empty")
    found: dict[str, tuple[Path, str]] = {}
    for given in map(Path, paths):
        for path in _below(given) if given.is_dir() else [given]:
            found.setdefault(os.path.realpath(path), (path, path.as_posix()))
    return list(found.values())


def bundled_proofs() -> Path:
    """The folder `proofs`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "proofs" if (package / "proofs").is_dir() else package.parent / "proofs"


def input_paths(sources: Iterable[SourceFile]) -> list[Path]:
    """Where on disk these files, and the files they include, may have come from."""
    names = [name for source in sources for name in (source.name, *source.texts)]
    return [root / name for name in names for root in (Path(), bundled_proofs().parent)]


def select_blocks(sources: Sequence[SourceFile], wanted: Collection[str]) -> list[SourceFile]:
    """The files that have a block with one of these IDs, cut down to those and what they cite."""
    known = list(dict.fromkeys(block.id for source in sources for block in source.blocks))
    if complaints := [_no_such_block(name, known) for name in wanted if name not in known]:
        raise UsageError("\n".join(complaints))
    selected = []
    for source in sources:
        kept = set(wanted)
        for block in reversed(source.blocks):
            kept.update(block.rests_on if block.id in kept else ())
        sections = tuple(
            replace(section, blocks=tuple(block for block in section.blocks if block.id in kept))
            for section in source.sections
        )
        selected.append(replace(source, sections=sections))
    return [source for source in selected if source.blocks]


def _no_such_block(name: str, known: list[str]) -> str:
    if close := difflib.get_close_matches(name, known):
        advice = f"did you mean {' or '.join(close)}?"
    else:
        advice = f"the IDs are {', '.join(known[:12]) or 'none'}{', ...' * (len(known) > 12)}"
    return f"no block has the ID {name}; {advice}"


def _below(folder: Path) -> list[Path]:
    files = []
    for parent, folders, names in os.walk(folder, onerror=_reraise):
        # Hidden entries are editors' lock files, or environments with a copy of the proofs.
        folders[:] = [name for name in folders if not name.startswith(".")]
        files += [
            Path(parent, name)
            for name in names
            if name.lower().endswith(".lv") and not name.startswith(".")
        ]
    if not files:
        raise UsageError(f"there is no .lv file below {folder}")
    return sorted(files)


def _reraise(error: OSError) -> None:
    raise error
