import itertools
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from numpy.testing import assert_array_equal

import survsig as ss
from survsig.engine.runtime import job
from tests.published import SIX, grid, six_components


def peak_bytes(task):
    tracemalloc.start()
    try:
        task()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def refused(task, match):
    with pytest.raises(ss.TooLargeError, match=match):
        task()


def test_a_table_too_large_to_hold_is_refused_with_the_remedy():
    system = ss.System.from_blocks(ss.series(range(80)), {name: [name] for name in range(80)})
    refused(lambda: ss.survival_signature(system), r"80 types and 10\^24 cells.*fewer types; reliability\(system")


@pytest.mark.parametrize(("side", "types", "budget"), [(8, 3, 60e6), (9, 2, 100e6), (13, 1, 60e6)])
@pytest.mark.slow
def test_a_refusal_comes_before_the_budget_is_spent(side, types, budget):
    ss.survival_signature(grid(7, 2))  # loading the kernels is not what is being weighed
    system = grid(side, types)
    message = r"needs at least .* budget of \d+ MB: raise it with memory="
    assert peak_bytes(lambda: refused(lambda: ss.survival_signature(system, memory=budget), message)) < budget


def test_the_least_budget_that_is_accepted_is_kept():
    ss.survival_signature(grid(7, 2))
    for budget in itertools.count(20e6, 3e6):
        try:
            peak = peak_bytes(lambda budget=budget: ss.survival_signature(grid(8, 2), memory=budget))
            break
        except ss.TooLargeError:
            continue
    assert budget / 2 < peak < budget


@pytest.mark.slow
def test_a_hopeless_search_is_refused_far_below_the_budget():
    system = ss.System.from_graph(list(itertools.combinations(range(30), 2)), (0, 29), "links")
    assert peak_bytes(lambda: refused(lambda: system.prepare(memory="4GB"), r"over [\d,]+ nodes wide")) < 1e9


def test_gates_keep_to_the_budget():
    rows = [[f"{row},{column}" for column in range(24)] for row in range(24)]
    lines = [ss.k_out_of_n(line, working=12) for line in [*rows, *zip(*rows, strict=True)]]
    system = ss.System.from_blocks(ss.series(lines))
    refused(lambda: ss.reliability(system, 0.9, memory="30MB"), "decision diagram needs at least")


def test_a_budget_beyond_the_free_memory_is_cut_down(monkeypatch):
    monkeypatch.setattr(job, "free_memory", lambda: 50e6)
    refused(lambda: ss.survival_signature(grid(8, 3), memory="1TB"), "all that is free")


@pytest.mark.parametrize("memory", [0, -1, "lots", "4 GBs", True, float("nan")])
def test_a_budget_must_be_a_size(memory):
    with pytest.raises(ss.InputError, match="is not a size"):
        ss.survival_signature(six_components(), memory=memory)


def test_a_system_is_still_usable_after_a_refusal():
    system = grid(6, 2)
    refused(lambda: ss.survival_signature(system, memory=100_000), "budget")
    assert_array_equal(ss.survival_signature(system).values, ss.survival_signature(grid(6, 2)).values)


@pytest.mark.parametrize(("progress", "is_shown"), [(True, True), (False, False), (None, False)])
def test_progress_goes_to_standard_error_when_asked(monkeypatch, capsys, progress, is_shown):
    monkeypatch.setattr(job, "_QUIET_SECONDS", 0)
    ss.survival_signature(six_components(), progress=progress)
    output = capsys.readouterr()
    assert not output.out
    assert ("Building the diagram" in output.err) == ("Counting" in output.err) == is_shown


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
@pytest.mark.slow
def test_ctrl_c_stops_a_long_run(write):
    path = write("grid.csv", "from,to\n" + "".join(f"{u},{v}\n" for u, v in grid(13).to_igraph().get_edgelist()))
    # A shell starts background jobs with the signal ignored, and children inherit that.
    program = "import signal, survsig.cli as c; signal.signal(2, signal.default_int_handler); exit(c.main())"
    arguments = ["signature", path, "--terminals", "0", "168", "--failing", "links", "--progress"]
    with subprocess.Popen([sys.executable, "-c", program, *arguments], stderr=subprocess.PIPE) as process:
        assert b"Building the diagram" in process.stderr.read(30)
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().endswith(b"survsig: error: interrupted\n")
    assert process.returncode == 130


def test_a_small_system_never_loads_the_compiler():
    program = f"import sys, survsig as ss; ss.survival_signature(ss.System.from_formula({SIX!r})); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert "survsig" in loaded
    assert not {"numba", "scipy", "pandas"}.intersection(loaded)


@pytest.mark.slow
def test_threads_and_pickling_change_nothing():
    expected = ss.survival_signature(grid(7, 2))
    with ThreadPoolExecutor(3) as threads:
        results = list(threads.map(ss.survival_signature, [grid(7, 2)] * 3))
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        results.append(process.submit(ss.survival_signature, grid(7, 2)).result())
    for result in results:
        assert_array_equal(result.values, expected.values)
    assert_array_equal(pickle.loads(pickle.dumps(results[-1])).counts(), expected.counts())
