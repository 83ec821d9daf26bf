import json
import pickle
import subprocess
import sys
import threading
import time
from pathlib import Path, PureWindowsPath

import pytest
from helpers import VALVE, exit_or_return, run_json, run_process

from hiphops_py.diagnostics import ModelError
from hiphops_py.workers import Workers, _pack


def variants(work, count):
    work.write(VALVE.read_text(), "valve.yaml")
    paths = [
        work.write(f"include: [valve.yaml]\nname: v{n}\nmission_time: 10000 h", f"v{n}.yaml").name for n in range(count)
    ]
    return [work.write("components: 3", "broken.yaml").name, *paths]


def test_one_bad_model_does_not_stop_the_rest(work):
    paths = variants(work, 3)
    result = run_json("analyze", *paths, "--jobs", "2", "-o", "out", status=2)
    assert [model["status"] for model in result["models"]] == [2, 0, 0, 0]
    assert result == run_json("analyze", *paths, status=2)
    assert json.loads((work.folder / "out/v1/results.json").read_text()) == run_json("analyze", "v1.yaml")


def test_nor_does_a_process_that_dies():
    results = Workers(2).map(exit_or_return, [0, 1, 0, 0, 0])
    assert [isinstance(result, ModelError) for result in results] == [False, True, False, False, False]


def test_samples_do_not_depend_on_the_workers(work):
    path = work.write("failure_modes: {a: {rate: 1e-6, error_factor: 3}}\nhazards: {H: a}")
    assert run_json("analyze", path, "--samples", "12000") == run_json(
        "analyze", path, "--samples", "12000", "--jobs", "2"
    )


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler and two workers on loopback, in a folder where the models are not."""
    distributed = pytest.importorskip("distributed")
    folder = tmp_path_factory.mktemp("cluster")
    common = [
        "--host",
        "127.0.0.1",
        "--scheduler-file",
        "scheduler.json",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ]
    commands = [["scheduler", "--port", "0"]] + [["worker", "--no-nanny", "--nthreads", "1"]] * 2
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *c, *common], cwd=folder, stderr=subprocess.DEVNULL)
        for c in commands
    ]
    try:
        with distributed.Client(scheduler_file=str(folder / "scheduler.json"), timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            yield client, processes[1]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_same_results_though_a_worker_is_stopped(work, cluster):
    (client, worker), paths, stopped_early = cluster, variants(work, 20), []

    def stop_midway():
        while sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) < 45:
            time.sleep(0.01)
        worker.kill()
        stopped_early.append(not finished.is_set())

    finished, thread = threading.Event(), threading.Thread(target=stop_midway, daemon=True)
    thread.start()
    done = run_process("analyze", *paths, "--scheduler", client.scheduler.address, "--json", "-o", "out")
    finished.set()
    thread.join(10)
    assert stopped_early == [True]
    assert json.loads(done.stdout) == run_json("analyze", *paths, "--jobs", "1", status=2)
    assert json.loads((work.folder / "out/v1/results.json").read_text()) == run_json("analyze", "v1.yaml")

    on_cluster = ["--scheduler", client.scheduler.address, "--json"]
    work.write("failure_modes: {a: {rate: 1e-6, error_factor: 3}}\nhazards: {H: a}")
    work.write("model: model.yaml\ntests: [{has_cut_set: a}]", "a.test.yaml")
    for command in (["analyze", "model.yaml", "--samples", "12000"], ["test", "--mutate"]):
        assert json.loads(run_process(*command, *on_cluster).stdout) == run_json(*command)
    assert "E011" in run_process("test", "--junit", "model.yaml", *on_cluster).stderr


def test_paths_travel_between_systems():
    assert pickle.loads(_pack({PureWindowsPath(r"models\a.yaml"): 1})) == {Path("models/a.yaml"): 1}
