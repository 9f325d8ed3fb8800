"""Writing files so that an interruption never leaves half of one."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

StrPath = str | os.PathLike[str]


class UsageError(Exception):
    """The command cannot be carried out as given. The message says what to change."""


def write_atomically(path: StrPath, content: str | bytes) -> None:
    """Replace the file in one step, making its folder if need be. Text is written as UTF-8."""
    data = content.encode("utf-8") if isinstance(content, str) else content
    if Path(path).exists() and not Path(path).is_file():
        # A rename would replace a device or a pipe, such as /dev/stdout, instead of writing to it.
        Path(path).write_bytes(data)
        return
    target = Path(os.path.realpath(path))
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".lvproof-{os.urandom(8).hex()}.tmp")
    try:
        draft.write_bytes(data)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from error
    finally:
        draft.unlink(missing_ok=True)


def refuse_to_overwrite(output: StrPath, inputs: Iterable[StrPath]) -> None:
    """Raise `UsageError` if `output` is one of `inputs`, under whatever name or link."""
    if not os.path.exists(output):
        return
    for source in inputs:
        if os.path.exists(source) and os.path.samefile(output, source):
            raise UsageError(
                f"{os.fspath(output)} is an input of this command; choose another name to write to"
            )
