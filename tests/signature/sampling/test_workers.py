"""One seed gives one result, however and wherever the replications run."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pytest

import survsig as ss
from survsig.cli import main
from survsig.engine.sampling import tally
from survsig.signature.sampling import sweeps, watchdog, workers
from tests.published import grid_links
from tests.sample_systems import grid_of_nodes, six_components

_PATIENCE = 120


def sampled(system, **options):
    """Everything that is known of the estimate, the single replications included."""
    return ss.survival_signature(system, "sample", **{"rng": 11, **options})._json(True)


def wait_until(condition):
    deadline = time.monotonic() + _PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


@pytest.mark.parametrize("rule", [{"samples": 3000}, {"tolerance": 0.01}])
def test_threads_and_block_sizes_change_nothing(rule, monkeypatch):
    monkeypatch.setattr(tally, "MOST_KEPT_STEPS", 5000)
    system = grid_of_nodes(6, 3)
    expected = sampled(system, **rule)
    with ThreadPoolExecutor(5) as threads:
        assert sampled(system, executor=threads, **rule) == expected
    monkeypatch.setattr(workers, "core_count", lambda: 1)
    monkeypatch.setattr(sweeps, "_NUMBERS_IN_A_BLOCK", 700)
    assert sampled(system, **rule) == expected


def test_a_pool_of_processes():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert sampled(six_components(), samples=500, executor=pool) == sampled(six_components(), samples=500)
        with pytest.raises(ss.InputError, match="top of a module"):
            sampled(ss.System.from_function(lambda state: state["a"], ["a"]), executor=pool)


@contextlib.contextmanager
def local_cluster(**settings):
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(threads_per_worker=1, silence_logs=50, **options, **settings) as local, Client(local) as client:
        yield client


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(n_workers=2) as client:
        yield client


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker(cluster):
    system, lost = grid_of_nodes(12, 2), []

    def kill_a_busy_worker():
        wait_until(lambda: min(cluster.run(lambda dask_worker: dask_worker.state.executed_count).values()) >= 3)
        address = wait_until(lambda: [address for address, tasks in cluster.processing().items() if tasks])[0]
        os.kill(cluster.run(os.getpid, workers=[address])[address], signal.SIGKILL)
        lost.append(address)

    killer = threading.Thread(target=kill_a_busy_worker)
    killer.start()
    found = sampled(system, samples=100_000, executor=cluster)
    assert lost, "the run ended before the worker was killed"
    killer.join()
    assert lost[0] not in cluster.nthreads()
    assert found == sampled(system, samples=100_000)


@pytest.fixture
def command(write):
    network = write("grid.csv", "from,to\n" + "".join(f"{u},{v}\n" for u, v in grid_links(12, 12)))
    return ["signature", str(network), "--terminals", "0", "143", "--method", "sample", "--seed", "4"]


def test_the_command_line_on_a_cluster(cluster, command, capsys):
    assert main([*command, "--samples", "300", "--scheduler", cluster.scheduler.address]) == 0
    remote = capsys.readouterr()
    assert main([*command, "--samples", "300"]) == 0
    assert capsys.readouterr().out == remote.out
    assert remote.out.startswith("component,Probability,StandardError,Lower,Upper,Samples\n0,0.0,0.0,0.0,0.0,300\n")
    assert "survsig: estimated from 300 samples with seed 4\n" in remote.err


@pytest.mark.slow
def test_a_killed_run_resumes(command, tmp_path):
    checkpoint, resumed, whole = (tmp_path / f"{name}.json" for name in ("checkpoint", "resumed", "whole"))
    endless = [sys.executable, "-m", "survsig", *command, "--samples", str(10**12), "--checkpoint", str(checkpoint)]
    with subprocess.Popen(endless) as process:
        try:
            wait_until(checkpoint.exists)
        finally:
            process.kill()
    samples = ["--samples", str(ss.SurvivalSignature.load(checkpoint).samples + 5000)]
    assert main([*command, *samples, "--checkpoint", str(checkpoint), "-o", str(resumed)]) == 0
    assert main([*command, *samples, "-o", str(whole)]) == 0
    assert resumed.read_bytes() == whole.read_bytes() == checkpoint.read_bytes()


class Failing(ThreadPoolExecutor):
    def __init__(self, error):
        super().__init__(1)
        self.error, self.tasks = error, 0

    def submit(self, *task):
        self.tasks += 1
        if self.tasks > 5:
            raise self.error
        return super().submit(*task)


@pytest.mark.parametrize(("error", "seen"), [(KeyboardInterrupt, KeyboardInterrupt), (BrokenExecutor, ss.SurvsigError)])
@pytest.mark.parametrize("rule", [{"samples": 9000}, {"tolerance": 0.005}])
def test_an_interruption_loses_nothing(tmp_path, error, seen, rule):
    checkpoint = tmp_path / "run.json"
    with Failing(error) as executor, pytest.raises(seen):
        sampled(six_components(), **rule, executor=executor, checkpoint=checkpoint)
    assert 0 < ss.SurvivalSignature.load(checkpoint).samples < 9000
    expected = sampled(six_components(), **rule)
    assert sampled(six_components(), **rule, checkpoint=checkpoint, rng=None) == expected
    assert sampled(six_components(), **rule, checkpoint=checkpoint) == expected


def test_the_checkpoint_of_another_run_is_refused_and_kept(tmp_path, write):
    def at_least(count):
        return ss.System.from_function(lambda state: sum(state.values()) >= count, range(5))

    checkpoint, other = tmp_path / "run.json", ss.System.from_formula("s--1--2:3--4--5:6--t", six_components().types)
    sampled(six_components(), samples=50, checkpoint=checkpoint)
    sampled(at_least(2), samples=50, checkpoint=tmp_path / "function.json")
    ss.survival_signature(other).save(tmp_path / "exact.json")
    for system, options, message in [
        (other, {}, "another system"),
        (six_components(), {"rng": 12}, "has the seed 11"),
        (six_components(), {"samples": 20}, "holds 50 replications"),
        (at_least(3), {"checkpoint": tmp_path / "function.json"}, "another system"),
        (other, {"checkpoint": tmp_path / "exact.json"}, "not of a sampling run"),
        (other, {"checkpoint": write("notes.txt", "precious")}, "not JSON"),
    ]:
        options = {"checkpoint": checkpoint, **options}
        before = options["checkpoint"].read_bytes()
        with pytest.raises(ss.InputError, match=message):
            sampled(system, **options)
        assert options["checkpoint"].read_bytes() == before


def test_a_checkpoint_of_version_1_resumes(write):
    stored = Path(__file__).parents[2] / "fixtures" / "checkpoint-version-1.json"
    checkpoint = write("run.json", stored.read_bytes())
    assert sampled(six_components(), samples=40, checkpoint=checkpoint) == sampled(six_components(), samples=40)


class Losing(Executor):
    """Runs the first blocks, and then does ``fate`` to the future of each."""

    def __init__(self, answered, fate):
        self.answered, self.fate = answered, fate

    def submit(self, task, *arguments):
        future = Future()
        self.answered -= 1
        if self.answered >= 0:
            future.set_result(task(*arguments))
        else:
            self.fate(future)
        return future


@pytest.mark.parametrize("answered", [0, 3])
@pytest.mark.parametrize(
    ("fate", "rule", "message"),
    [
        (id, {"seconds": 0.2}, "did not come back within seconds=0.2"),
        (id, {}, "did not come back in"),
        (Future.cancel, {}, "CancelledError"),
        (lambda future: future.set_exception(ConnectionResetError("node down")), {}, "node down"),
    ],
)
def test_an_executor_that_loses_blocks_ends_the_run(answered, fate, rule, message, monkeypatch, tmp_path):
    monkeypatch.setattr(watchdog, "_SECONDS_OF_GRACE", 0.1)
    if not rule:
        monkeypatch.setattr(watchdog, "PATIENCE_WITHOUT_NEWS", 0.1)
    elif answered:
        sampled(six_components(), samples=1)  # so that the time limit is not spent on imports
    checkpoint = tmp_path / "run.json"
    with pytest.raises(ss.SurvsigError, match=f"lost after {answered} replications.*{message}"):
        sampled(six_components(), executor=Losing(answered, fate), checkpoint=checkpoint, **rule)
    assert sampled(six_components(), samples=50, checkpoint=checkpoint) == sampled(six_components(), samples=50)


def test_a_pool_that_is_shut_down_or_blocked_ends_the_run():
    with ThreadPoolExecutor(1) as pool:
        pool.submit((release := threading.Event()).wait, _PATIENCE)
        with pytest.raises(ss.SurvsigError, match="did not come back"):
            sampled(six_components(), executor=pool, seconds=0.1)
        release.set()
    with pytest.raises(ss.SurvsigError, match="after shutdown"):
        sampled(six_components(), executor=pool)


def test_the_error_of_a_structure_function_is_not_taken_for_a_loss(cluster):
    system = ss.System.from_function(lambda state: state["a"] / 0, ["a"])
    for executor in (None, cluster):
        with pytest.raises(ZeroDivisionError):
            sampled(system, executor=executor)


def test_a_dask_cluster_without_workers(monkeypatch):
    monkeypatch.setattr(watchdog, "PATIENCE_WITHOUT_WORKERS", 0.3)
    with local_cluster(n_workers=0) as client:
        for rule in ({}, {"seconds": 0.5}):
            with pytest.raises(ss.SurvsigError, match="there was no worker"):
                sampled(six_components(), executor=client, **rule)
    with pytest.raises(ss.SurvsigError, match="workers were lost"):
        sampled(six_components(), executor=client)


def test_a_block_that_kills_every_dask_worker():
    import dask

    deadly = ss.System.from_function(lambda state: os._exit(1), ["a"])
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        local_cluster(n_workers=1) as client,
        pytest.raises(ss.SurvsigError, match="KilledWorker"),
    ):
        sampled(deadly, samples=1, executor=client)
