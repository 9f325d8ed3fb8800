import multiprocessing
import os
import signal
import sys
import time
from contextlib import closing

import pytest
import sympy

from lvproof.verification.pool import run_tasks
from lvproof.verification.worker import Failure


def act(task: str) -> object:
    if task == "hang":
        # One call into C that no signal handler can interrupt.
        return sum(range(10**15))
    if task == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    if task == "raise":
        raise ValueError("planted")
    if task == "hoard":
        return len(bytearray(8 << 30))
    if task == "slow":
        time.sleep(0.1)
    if task == "unpicklable":
        return lambda: None
    return task


def results(tasks: list[str], *, jobs: int = 2, seconds: float = 60) -> list[object]:
    return [done.result for done in run_tasks(act, tasks, seconds=seconds, jobs=jobs)]


@pytest.mark.parametrize("jobs", [1, 2, 8])
def test_results_come_in_order(jobs: int) -> None:
    assert results(["slow", "a", "b", "c"], jobs=jobs) == ["slow", "a", "b", "c"]


@pytest.mark.parametrize("jobs", [1, 2, 8])
def test_slow_tasks_are_done_once_and_keep_their_place(jobs: int) -> None:
    tasks = ["slow", "a", "b", "c", "d"]
    finished = run_tasks(act, tasks, seconds=60, jobs=jobs, slow=[4, 0, 2])
    assert [done.result for done in finished] == tasks


def test_no_tasks() -> None:
    assert results([]) == []


def test_a_worker_is_reused() -> None:
    finished = run_tasks(lambda _: os.getpid(), range(5), seconds=60, jobs=1)
    processes = {done.result for done in finished}
    assert len(processes) == 1
    assert os.getpid() not in processes


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("task", "cause"),
    [
        ("hang", "time"),
        ("die", "crash"),
        ("raise", "error"),
        ("unpicklable", "error"),
        pytest.param(
            "hoard",
            "memory",
            marks=pytest.mark.skipif(sys.platform != "linux", reason="the limit needs Linux"),
        ),
    ],
)
def test_a_failure_loses_no_other_result(task: str, cause: str, jobs: int) -> None:
    seconds = 1 if task == "hang" else 60
    before, failure, after = results(["a", task, "b"], jobs=jobs, seconds=seconds)
    assert (before, after) == ("a", "b")
    assert isinstance(failure, Failure)
    assert failure.cause == cause
    assert multiprocessing.active_children() == []


def test_closing_kills_busy_workers() -> None:
    with closing(run_tasks(act, ["a", "hang", "hang"], seconds=60, jobs=2)) as finished:
        assert next(finished).result == "a"
        assert multiprocessing.active_children()
    assert multiprocessing.active_children() == []


def test_spawned_workers() -> None:
    finished = run_tasks(abs, [-1, -2], seconds=60, jobs=1, start_method="spawn")
    assert [done.result for done in finished] == [1, 2]


def test_workers_keep_blas_to_one_thread() -> None:
    (done,) = run_tasks(os.getenv, ["OPENBLAS_NUM_THREADS"], seconds=60)
    assert done.result == "1"


def test_what_a_worker_prints_stays_off_standard_output(capfd: pytest.CaptureFixture[str]) -> None:
    list(run_tasks(lambda text: os.write(1, text), [b"noise"], seconds=60))
    assert capfd.readouterr() == ("", "noise")


def test_a_factored_expression_arrives_factored() -> None:
    x, y = sympy.symbols("x y")
    factored = sympy.factor(2 * x + 2 * sympy.log(y))
    (done,) = run_tasks(lambda same: same, [factored], seconds=60)
    assert str(done.result) == "2*(x + log(y))"
    assert done.result == factored
