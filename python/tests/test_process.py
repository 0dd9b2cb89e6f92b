"""The module as a guest of the interpreter: signals, threads, fork and progress."""

import multiprocessing
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from support import PATIENCE, run

import pivotless

INTERRUPTED = """
import os, pivotless, random, signal, time

signal.signal(signal.SIGINT, signal.default_int_handler)
fractions = []

def progress(report):
    fractions.append(report.fraction)
    if len(fractions) == 1:
        print("began", flush=True)
        # The signal is sent while the call is under way, however slow the test is.
        time.sleep({patience})

def threads():
    return len(os.listdir("/proc/self/task")) if os.path.exists("/proc/self/task") else 0

threads_before = threads()

try:
    {call}
except KeyboardInterrupt:
    print("interrupted" if fractions[-1] < 1 else "finished", flush=True)

# The threads of a call end only once its work has.
while threads() > threads_before:
    time.sleep(0.01)
print(pivotless.count(3))
"""

LONG_CALLS = [
    "pivotless.count(10, progress=progress)",
    "pivotless.count(10, dir='ten', progress=progress)",
    "pivotless.count(7, entries=[-1, 0, 1], progress=progress)",
    "pivotless.classes(7, progress=progress)",
    "pivotless.simulate('sign', 30, samples=10**12, progress=progress)",
    "pivotless.inspect([[random.getrandbits(500) for _ in range(150)] for _ in range(150)],"
    " progress=progress)",
]


@pytest.mark.parametrize("call", LONG_CALLS)
def test_sigint_ends_a_call_and_its_threads_and_the_module_works_on(call: str) -> None:
    program = [sys.executable, "-c", INTERRUPTED.format(call=call, patience=PATIENCE)]
    with subprocess.Popen(program, stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout is not None
            assert child.stdout.readline() == "began\n"
            child.send_signal(signal.SIGINT)
            assert child.wait(PATIENCE) == 0
            assert child.stdout.read() == "interrupted\n68\n"
        finally:
            child.kill()


def test_another_thread_runs_and_calls_during_a_long_call() -> None:
    """The long call asks for no progress, so only a release of the GIL lets the other run."""
    answers: list[int] = []

    def meanwhile() -> None:
        time.sleep(0.3)
        answers.append(pivotless.count(4))
        signal.raise_signal(signal.SIGUSR1)

    previous = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    thread = threading.Thread(target=meanwhile)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        pivotless.count(10, threads=1)
    thread.join()
    signal.signal(signal.SIGUSR1, previous)
    assert answers == [pivotless.count(4)]


def one_call_of_each_kind(n: int) -> list[object]:
    identity = np.eye(n, dtype=int)
    return [
        pivotless.count(n),
        pivotless.count(3, entries=[0, 1, 2]),
        pivotless.probability("1/3", n),
        pivotless.probability("uniform:0,1,2", 3),
        pivotless.bound("0.3", 30),
        pivotless.simulate("sign", n, samples=1000),
        list(pivotless.classes(4)),
        list(pivotless.children(identity[:3, :3])),
        pivotless.canonical(np.stack([identity] * 5000)).tolist()[-1],
        pivotless.inspect(identity),
    ]


def test_calls_work_in_forked_children_of_a_process_that_has_called() -> None:
    expected = one_call_of_each_kind(6)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        found = pool.map_async(one_call_of_each_kind, [6, 6]).get(PATIENCE)
    assert found == [expected, expected]
    assert one_call_of_each_kind(6) == expected


def test_progress_is_shown_only_on_request(capfd: pytest.CaptureFixture[str]) -> None:
    pivotless.count(6)
    assert capfd.readouterr() == ("", "")
    pivotless.count(6, progress=True)
    output, messages = capfd.readouterr()
    assert output == ""
    assert messages.split("\r")[-1].split() == ["100%", "done"]


def test_a_function_hears_of_the_step_in_hand() -> None:
    class Heard(Exception):
        pass

    def listen(progress: pivotless.Progress) -> None:
        assert 0 <= progress.fraction < 1
        if "unit" in progress.description:
            raise Heard

    with pytest.raises(Heard):
        pivotless.count(10, progress=listen, threads=1)


def test_threads_are_capped_as_the_command_caps_them() -> None:
    with pytest.warns(RuntimeWarning, match="4096 threads would stall") as caught:
        assert pivotless.count(3, threads=4096) == 68
    assert caught[0].filename == __file__


def test_a_count_leaves_the_limit_of_open_files_as_it_was() -> None:
    # The limit belongs to the whole process, so this needs a new one.
    program = """
import pivotless, resource
_, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
resource.setrlimit(resource.RLIMIT_NOFILE, (200, hard))
pivotless.count(6, dir="six")
pivotless.count(6)
print(resource.getrlimit(resource.RLIMIT_NOFILE)[0])
"""
    assert run(sys.executable, "-c", program) == "200\n"
