import multiprocessing
import os
import platform
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import dnepsa
from dnepsa import compat

MATRICES = list(np.random.default_rng(1).random((8, 120, 120)))
CLOUDS = np.random.default_rng(1).random((2, 30_000, 2))


def least_cost(matrix):
    return dnepsa.assign(matrix).cost + dnepsa.transport_points(matrix[:, :2], matrix[:, 2:4]).cost


def test_threads():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(least_cost, MATRICES * 4)) == [*map(least_cost, MATRICES)] * 4


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_processes(method):
    expected = [*map(least_cost, MATRICES)]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(least_cost, MATRICES * 20).get(120) == expected * 20


def report_through_a_queue(results):
    for matrix in MATRICES * 10:
        results.put(least_cost(matrix))


def test_a_forked_worker_may_start_a_thread():
    """Queue.put starts one. The parent's idle threads have called the library too."""
    context = multiprocessing.get_context("fork")
    with ThreadPoolExecutor(2) as pool:
        expected = list(pool.map(least_cost, MATRICES)) * 10
        results = context.Queue()
        worker = context.Process(target=report_through_a_queue, args=(results,), daemon=True)
        worker.start()
        assert [results.get(timeout=60) for _ in expected] == expected


@pytest.fixture
def ctrl_c():
    """A shell's background job starts with the signal ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_ctrl_c_from_another_thread_stops_a_solve(ctrl_c):
    started, fractions = threading.Event(), []
    sender = threading.Thread(target=lambda: started.wait() and os.kill(os.getpid(), signal.SIGINT))
    sender.start()
    with pytest.raises(KeyboardInterrupt):
        dnepsa.transport_points(*CLOUDS, progress=lambda fraction: (fractions.append(fraction), started.set()))
    sender.join()
    assert len(fractions) < 10


def test_a_signal_stops_scipys_function_midway():
    steps = np.arange(3000.0)
    cost, frames = np.outer(steps, steps), []

    def ring(number, frame):
        frames.append(frame.f_code.co_name)
        raise TimeoutError

    before = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, 0.01)
    with pytest.raises(TimeoutError):
        compat.linear_sum_assignment(cost)
    signal.signal(signal.SIGALRM, before)
    assert frames == ["linear_sum_assignment"]


def test_progress_ends_at_one_and_its_exception_comes_through():
    fractions = []
    dnepsa.assign(MATRICES[0], progress=fractions.append)
    assert (fractions[0], fractions[-1]) == (0, 1)
    with pytest.raises(ZeroDivisionError):
        dnepsa.assign(MATRICES[0], progress=lambda fraction: 1 / fraction)
    with pytest.raises(dnepsa.Stopped, match="time limit"):
        dnepsa.transport_points(*CLOUDS, time_limit=0)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="Only x86-64 has several libraries.")
def test_the_library_suits_the_processor():
    flags = Path("/proc/cpuinfo").read_text().split()
    assert (
        f"libdnepsa-x86-64-v{4 if 'avx512vl' in flags else 3 if 'avx2' in flags else 2}.so"
        in Path("/proc/self/maps").read_text()
    )
