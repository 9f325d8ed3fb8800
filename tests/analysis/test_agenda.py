import multiprocessing
from contextlib import closing
from functools import partial

from lvproof.analysis.proving.workers import CUT_SHORT, Agenda


def test_the_most_urgent_job_goes_first_and_may_add_others():
    seen = []
    with closing(Agenda(60, 30, 1)) as agenda:

        def receive(result, seconds):
            seen.append(result)
            if result == 1:
                agenda.add(partial(abs, -2), (2,), receive)

        agenda.add(partial(abs, -3), (3,), receive)
        agenda.add(partial(abs, -1), (1,), receive)
        agenda.finish()
    assert seen == [1, 2, 3]


def test_the_deadline_ends_native_code_and_names_what_never_began():
    endless = partial(pow, 9, 9**10)
    with closing(Agenda(0.3, 600, 1)) as agenda:
        assert [agenda.result(endless), agenda.result(partial(abs, -1))] == [CUT_SHORT] * 2
        assert multiprocessing.active_children() == []


def test_a_job_that_fails_does_not_stop_the_next():
    with closing(Agenda(60, 30, 1)) as agenda:
        failure, answer = agenda.result(partial(divmod, 1, 0)), agenda.result(partial(abs, -1))
    assert (failure.cause, answer) == ("error", 1)
