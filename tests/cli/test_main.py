"""What only a whole process shows: imports, signals, pipes and terminals."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any

import pytest

from lvproof import __version__
from lvproof.cli.main import main

TEXT = 'x\' = 1\nconjecture first "α"\n  holds x = x\nconjecture second\n  bounded\n'
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and terminals")

# The second block stays in native code for ever.
STUCK = """
import sys
from lvproof.cli.main import main
from lvproof.kernel.claims import Holds
from lvproof.search import decide, outcome

def stuck(claim, hints, **options):
    if not isinstance(claim.statement, Holds):
        sum(range(10**15))
    return outcome.Outcome("proved", {})

decide.decide = stuck
sys.exit(main())
"""


def python(*words: str, **options: Any) -> subprocess.CompletedProcess[str]:
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, **options)


@pytest.fixture
def source(tmp_path: Path) -> str:
    (tmp_path / "a.lv").write_text(TEXT, encoding="utf-8")
    return str(tmp_path / "a.lv")


@pytest.mark.parametrize("words", ["--help", "--version", "verify --help", "check --help"])
def test_help_does_not_wait_for_sympy(words: str) -> None:
    run = python("-X", "importtime", "-m", "lvproof", *words.split())
    assert run.returncode == 0
    assert (__version__ if words == "--version" else "usage: lvproof") in run.stdout
    assert "sympy" not in run.stderr


def test_no_command_prints_the_commands(capsys: pytest.CaptureFixture[str]) -> None:
    assert main([]) == 2
    assert "verify" in capsys.readouterr().err


def test_an_unknown_command_is_refused(capsys: pytest.CaptureFixture[str]) -> None:
    with pytest.raises(SystemExit, match="2"):
        main(["verfy"])
    assert "verfy" in capsys.readouterr().err


def test_a_terminal_that_is_not_utf8(source: str) -> None:
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    run = python("-m", "lvproof", "verify", source, "--only", "first", env=environment)
    assert (run.returncode, run.stderr) == (0, "")
    assert "\\u03b1" in run.stdout


@posix_only
def test_a_closed_pipe_ends_the_run_quietly(source: str) -> None:
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-c", STUCK, "verify", source]
    run = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (run.returncode, run.stderr) == (141, b"")


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_no_worker_and_no_file(source: str, number: int) -> None:
    output = source + ".json"
    with subprocess.Popen(
        [sys.executable, "-c", STUCK, "verify", source, "--certificate", output],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        # A shell makes its background jobs ignore Ctrl-C, and they pass that on.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stdout.readline()
        process.send_signal(number)
        _, errors = process.communicate()
    assert (process.returncode, errors) == (130, b"lvproof: interrupted\n")
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
    assert os.listdir(Path(source).parent) == ["a.lv"]


@posix_only
def test_only_a_terminal_gets_a_progress_bar(source: str) -> None:
    words = ["-m", "lvproof", "verify", source, "--only", "first"]
    assert "\x1b" not in python(*words).stdout
    screen, terminal = os.openpty()
    environment = {**os.environ, "TERM": "xterm"}
    subprocess.run([sys.executable, *words], stdout=terminal, env=environment, check=True)
    shown = b""
    while b"as expected" not in shown:
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"Verifying" in shown
    assert b"conjecture first" in shown
