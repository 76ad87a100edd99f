"""The life of the worker: threads, forks, deaths and interrupts."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import dimer
from dimer import _worker

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these read /proc and send signals")

# It prints the worker's process id, and starts hours of work.
BUSY = """
import dimer, numpy
dimer.permanent([[1]])
print(dimer._worker._idle[0].process.pid, flush=True)
try:
    dimer.permanent(numpy.random.default_rng(1).random((42, 42)))
except KeyboardInterrupt:
    print(dimer.permanent([[7]]))
"""


def cost_of(k: int) -> float | None:
    return dimer.solve([(0, 1, k), (2, 3, 1)], timeout=60 if k % 2 else None).cost


def state(pid: int) -> list[str]:
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return ["Z"]


def await_work(pid: int) -> None:
    """Return once a process has had 20 ticks of the clock, which no start takes."""
    while int(state(pid)[11]) < 20:
        time.sleep(0.01)


def has_ended(pid: int) -> bool:
    deadline = time.monotonic() + 30
    while state(pid)[0] != "Z" and time.monotonic() < deadline:
        time.sleep(0.01)
    return state(pid)[0] == "Z"


def fresh_worker() -> int:
    dimer.close()
    cost_of(0)
    return _worker._idle[0].process.pid


def test_threads() -> None:
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(cost_of, range(400))) == list(range(1, 401))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_child_processes(method: str) -> None:
    pid = fresh_worker()
    graphs = [[(0, 1, k)] for k in range(20)]
    with multiprocessing.get_context(method).Pool(2) as pool:
        results = pool.map(dimer.solve, graphs)
    assert [dimer.verify(g, r.certificate).cost for g, r in zip(graphs, results, strict=True)] == list(range(20))
    assert [worker.process.pid for worker in _worker._idle] == [pid]


def test_worker_that_died_idle_is_replaced() -> None:
    pid = fresh_worker()
    solver = dimer.Solver([(0, 1, 5)])
    solver.solve()
    os.kill(pid, signal.SIGKILL)
    solver.set_cost(0, 1, 6)
    assert solver.solve().cost == 6
    os.kill(fresh_worker(), signal.SIGKILL)
    assert cost_of(2) == 3


def test_worker_that_dies_at_work_is_an_error() -> None:
    pid = fresh_worker()

    def kill() -> None:
        await_work(pid)
        os.kill(pid, signal.SIGKILL)

    killer = threading.Thread(target=kill)
    killer.start()
    with pytest.raises(dimer.WorkerError):
        dimer.permanent(np.random.default_rng(1).random((42, 42)), threads=1)
    killer.join()
    assert cost_of(2) == 3


@pytest.mark.parametrize(("sent", "printed"), [(signal.SIGINT, "7\n"), (signal.SIGKILL, "")])
def test_signals_leave_nothing_behind(sent: signal.Signals, printed: str, tmp_path: Path) -> None:
    program = f"import signal; signal.signal(signal.SIGINT, signal.default_int_handler){BUSY}"
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, text=True, env=environment) as child:
        assert child.stdout is not None
        pid = int(child.stdout.readline())
        await_work(pid)
        child.send_signal(sent)
        assert child.communicate(timeout=30)[0] == printed
    assert has_ended(pid)
    assert not list(tmp_path.iterdir())


def test_import_loads_no_library() -> None:
    program = "import sys, dimer; dimer.solve([(0, 1)]); sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", program], check=True)


def test_command_is_on_the_path() -> None:
    command = [str(Path(sys.executable).with_name("dimer")), "solve", "-q", "-"]
    run = subprocess.run(command, input="u,v,cost\na,b,5\n", capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (0, "u,v,cost\na,b,5\n")
