"""Lines of output, with colour and a progress bar when a person is watching."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress


class Display:
    """Plain output, for a pipe. If `quiet`, standard output is left to the caller."""

    def __init__(self, *, quiet: bool = False) -> None:
        self._quiet = quiet

    def line(self, text: str = "", *, lead: str = "", colour: str = "") -> None:
        """Print `lead`, in `colour` where there is any, and then `text`."""
        if not self._quiet:
            print((lead + text).rstrip(), flush=True)

    def advance(self) -> None:
        """Note that one more item is finished."""


class _LiveDisplay(Display):
    def __init__(self, progress: Progress, *, quiet: bool) -> None:
        super().__init__(quiet=quiet)
        self._progress = progress

    def line(self, text: str = "", *, lead: str = "", colour: str = "") -> None:
        from rich.text import Text

        if not self._quiet:
            self._progress.console.print(Text.assemble((lead, colour), text), soft_wrap=True)

    def advance(self) -> None:
        self._progress.update(self._progress.task_ids[0], advance=1, refresh=True)


@contextmanager
def display(activity: str, total: int, *, quiet: bool = False) -> Iterator[Display]:
    """A display for `total` items of work. If `quiet`, the bar goes to standard error."""
    if not (sys.stderr if quiet else sys.stdout).isatty():
        yield Display(quiet=quiet)
        return

    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress

    # No refreshing thread and no redirection: workers are forked while the bar is up.
    progress = Progress(
        activity,
        BarColumn(),
        MofNCompleteColumn(),
        console=Console(stderr=quiet),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    progress.add_task(activity, total=total)
    with progress:
        yield _LiveDisplay(progress, quiet=quiet)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
