import random
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest
from distributed import Client, LocalCluster

import revkit_lite as rk
from tests.support import SAMPLES, random_circuit

CIRCUITS = [random_circuit(random.Random(seed), 5, 4 + 3 * seed) for seed in range(4)]
ITEMS = [*CIRCUITS[:2], 42, SAMPLES / "absent.real", *CIRCUITS[2:], SAMPLES / "sample.tfc"]


def assert_serial_results(executor):
    results = rk.optimize_many(ITEMS, executor=executor, seed=1)
    wanted = [rk.optimize(circuit, seed=1) for circuit in [*CIRCUITS, rk.read(ITEMS[-1])]]
    assert results[:2] + results[4:] == wanted
    assert all(isinstance(error, rk.RevkitError) for error in results[2:4])
    assert "absent.real" in str(results[3])


def test_without_an_executor():
    assert_serial_results(None)


def test_threads_and_processes():
    for pool in (ThreadPoolExecutor(3), ProcessPoolExecutor(2, get_context("spawn"))):
        with pool:
            assert_serial_results(pool)


def test_a_dask_cluster_on_loopback():
    options = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        assert_serial_results(client.get_executor())


def test_an_item_that_cannot_be_sent_loses_no_other():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        good, bad = rk.optimize_many([CIRCUITS[0], lambda: None], executor=pool, effort=0)
    assert (good, isinstance(bad, Exception)) == (rk.optimize(CIRCUITS[0], effort=0), True)


def test_a_bad_option_is_raised_once_and_at_once():
    with pytest.raises(rk.RevkitError, match="unknown objective"):
        rk.optimize_many(CIRCUITS, objective="cheap")


def test_the_progress_bar_counts_circuits(capsys):
    rk.optimize_many(CIRCUITS, effort=0, progress=True)
    assert "4/4" in capsys.readouterr().err
