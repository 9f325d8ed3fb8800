"""`verify --watch`: a round of verification each time that a file is saved."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from time import sleep
from typing import NoReturn

from lvproof.cli.terminal import counted
from lvproof.language import InputError
from lvproof.language.source import SourceFile
from lvproof.verification.blocks import BlockResult
from lvproof.verification.files import UsageError
from lvproof.verification.memory import Memory
from lvproof.verification.sources import find_files, input_paths

_SECONDS_BETWEEN_LOOKS = 0.1
_SECONDS_BETWEEN_READINGS = 0.5

Stamp = tuple[int, int, int, int] | None


def watch(
    paths: Sequence[str],
    load: Callable[[], list[SourceFile]],
    verify: Callable[[list[SourceFile], Memory], list[BlockResult]],
) -> NoReturn:
    """Verify what `load` reads from `paths`, again and again until interrupted."""
    from lvproof.search.decide import decide

    memory, included = Memory(decide), list[Path]()
    while True:
        sources, before = _load_when_sound(load, paths, included)
        included = input_paths(sources)
        stamps = {path: _stamp(path) for path in included} | before
        blocks = [block for source in sources for block in source.blocks]
        changed = sum(not memory.has_seen(block) for block in blocks)
        memory.keep(verify(sources, memory))
        _say(
            f"Searched {counted(changed, 'block')}; {len(blocks) - changed} unchanged. "
            "Watching for changes; Ctrl-C stops.\n"
        )
        while _stamps(paths, stamps) == stamps:
            sleep(_SECONDS_BETWEEN_LOOKS)
        # An editor may save in several steps.
        sleep(_SECONDS_BETWEEN_LOOKS)


def _load_when_sound(
    load: Callable[[], list[SourceFile]], paths: Sequence[str], included: Sequence[Path]
) -> tuple[list[SourceFile], dict[Path, Stamp]]:
    """A file with mistakes does not say what it includes, so keep reading it."""
    shown = ""
    while True:
        # Taken first, so that a save during the round is not missed.
        before = _stamps(paths, included)
        try:
            return load(), before
        except InputError as error:
            complaint = str(error)
        except (UsageError, OSError) as error:
            complaint = f"lvproof: {error}"
        if complaint != shown:
            _say(f"{complaint}\nWaiting for a correction; Ctrl-C stops.\n")
            shown = complaint
        sleep(_SECONDS_BETWEEN_READINGS)


def _stamps(paths: Sequence[str], included: Iterable[Path]) -> dict[Path, Stamp]:
    try:
        found = [path for path, _ in find_files(paths)]
    except (UsageError, OSError):
        found = []
    return {path: _stamp(path) for path in (*found, *included)}


def _stamp(path: Path) -> Stamp:
    try:
        facts = os.stat(path)
    except OSError:
        return None
    return facts.st_mtime_ns, facts.st_ctime_ns, facts.st_size, facts.st_ino


def _say(text: str) -> None:
    sys.stdout.flush()
    print(text, file=sys.stderr, flush=True)
