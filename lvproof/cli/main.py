"""Chooses the command, runs it, and turns what went wrong into a message and an exit status.

A command is a module of this package with a docstring, `add_arguments(parser)` and
`run(arguments) -> int`. Only the chosen one is imported.
"""

from __future__ import annotations

import argparse
import io
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec

from lvproof import __version__
from lvproof.cli import status
from lvproof.verification.files import UsageError
from lvproof.verification.threads import keep_libraries_to_one_thread

COMMANDS = {
    "verify": "prove or refute the blocks of .lv files",
    "check": "replay a certificate file through the kernel, with no search",
    "report": "verify, then write up the proofs",
    "analyze": "state what can be proved about a model",
    "plot": "draw the figures of a file",
    "format": "print a file in canonical spelling",
    "convert": "write a model from LaTeX, SBML, Antimony or XPPAUT as a .lv file",
}


def main(argv: Sequence[str] | None = None) -> int:
    # Numpy reads these on import, which may come before the workers are forked.
    keep_libraries_to_one_thread()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with _termination_as_interrupt():
            exit_status = _run(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("lvproof: interrupted", file=sys.stderr)
        return status.INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more on leaving, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return status.PIPE_CLOSED
    except UsageError as error:
        print(f"lvproof: {error}", file=sys.stderr)
        return status.BAD_INPUT
    except OSError as error:
        print(f"{error.filename or 'lvproof'}: {error.strerror or error}", file=sys.stderr)
        return status.BAD_INPUT
    return exit_status


@contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    """Let `kill` and `timeout` clear away workers and drafts, as Ctrl-C does."""
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _run(words: list[str]) -> int:
    if not words or words[0] not in COMMANDS or not _is_installed(words[0]):
        overview = _overview()
        overview.parse_args(words[:1])
        overview.print_help(sys.stderr)
        return status.BAD_INPUT
    command = import_module(f"lvproof.cli.{words[0]}")
    parser = argparse.ArgumentParser(prog=f"lvproof {words[0]}", description=command.__doc__)
    command.add_arguments(parser)
    arguments = parser.parse_intermixed_args(words[1:])

    from lvproof.language import InputError

    try:
        return int(command.run(arguments))
    except InputError as error:
        print(error, file=sys.stderr)
        return status.BAD_INPUT


def _is_installed(command: str) -> bool:
    return find_spec(f"lvproof.cli.{command}") is not None


def _overview() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lvproof",
        description="A proof assistant for differential equations.",
        epilog="`lvproof COMMAND --help` lists the options of a command.",
    )
    parser.add_argument("--version", action="version", version=f"lvproof {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in filter(_is_installed, COMMANDS):
        commands.add_parser(name, help=COMMANDS[name])
    return parser
