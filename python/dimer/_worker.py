"""The worker processes, and this end of the protocol in cmd/dimer/internal/wire.

A Go library loaded into Python hangs in a forked child, so the work is done by the
binary, over two pipes. A call borrows an idle worker or starts one: a program with
one thread has one worker, and threads compute side by side.
"""

import atexit
import contextlib
import functools
import io
import os
import struct
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from typing import TypeAlias, cast
from weakref import WeakKeyDictionary

from ._errors import WorkerError

BINARY = os.path.join(os.path.dirname(__file__), "bin", "dimer.exe" if os.name == "nt" else "dimer")

# The codes of requests, as in cmd/dimer/worker.go.
COMMAND, SOLVE, EVALUATE, LOAD, EDIT = range(5)
# The codes of replies, which are the command's exit statuses.
ANSWER, NO, BAD_INPUT, STOPPED_SHORT = range(4)

# A memoryview must be one of bytes.
Part: TypeAlias = bytes | memoryview
Reply: TypeAlias = tuple[int, list[bytes]]

# Up to this size, copying a message costs less than a system call for each part.
_SMALL = 1 << 16
# The most that Linux grants by default. It makes a sixteenth of the context switches.
_PIPE_SIZE = 1 << 20
# A worker that is told to stop has 0.6 s to remove any half-written file.
_STOP_SECONDS = 0.7
# A worker that fails this soon after a request was dying before it.
_DYING_SECONDS = 0.1

_HEAD = struct.Struct("2q")


@functools.cache
def _words(count: int) -> struct.Struct:
    return struct.Struct(f"{count}q")


class Worker:
    """One process, for one thread at a time."""

    def __init__(self) -> None:
        try:
            self.process = subprocess.Popen(
                [BINARY, "python-worker", str(os.getpid())],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                cwd=os.path.abspath(os.sep),  # so that it keeps no folder in use
                start_new_session=True,  # Ctrl-C is for Python to act on
            )
        except OSError as error:
            raise WorkerError(f"cannot start {BINARY}: {error.strerror}") from error
        self._requests = cast(io.FileIO, self.process.stdin)
        self._replies = cast(io.FileIO, self.process.stdout)
        self.used = False
        # The number under which the process holds each Solver.
        self.solvers: WeakKeyDictionary[object, int] = WeakKeyDictionary()
        if sys.platform == "linux":
            import fcntl

            with contextlib.suppress(OSError):
                fcntl.fcntl(self._requests, fcntl.F_SETPIPE_SZ, _PIPE_SIZE)

    def ask(self, code: int, parts: Sequence[Part]) -> Reply:
        """Send a request and wait for its reply. After any exception the worker is gone."""
        try:
            self._send(code, parts)
            reply = self._receive()
        except BaseException as error:
            self.stop()
            # An exception of a signal handler, such as TimeoutError, has no errno.
            if isinstance(error, EOFError) or (isinstance(error, OSError) and error.errno):
                raise WorkerError(
                    f"the worker ended with status {self.process.returncode}, perhaps for want of memory; "
                    "the next call starts another"
                ) from None
            raise
        self.used = True
        return reply

    def _send(self, code: int, parts: Sequence[Part]) -> None:
        lengths = [*map(len, parts)]
        pieces = [_words(2 + len(parts)).pack(code, len(parts), *lengths), *parts]
        if sum(lengths) <= _SMALL:
            pieces = [b"".join(pieces)]
        for piece in pieces:
            written = self._requests.write(piece)
            while written < len(piece):
                written += self._requests.write(memoryview(piece)[written:])

    def _receive(self) -> Reply:
        data = self._replies.read(_SMALL)
        if len(data) < _HEAD.size:
            data = self._fill(data, _HEAD.size)
        code, count = _HEAD.unpack_from(data)
        start = _HEAD.size + 8 * count
        if len(data) < start:
            data = self._fill(data, start)
        lengths = _words(count).unpack_from(data, _HEAD.size)
        if len(data) < start + sum(lengths):
            data = self._fill(data, start + sum(lengths))
        parts = []
        for length in lengths:
            parts.append(data[start : start + length])
            start += length
        return code, parts

    def _fill(self, data: bytes, size: int) -> bytes:
        """Return `data` and what follows it, to at least `size` bytes."""
        pieces, missing = [data], size - len(data)
        while missing > 0:
            pieces.append(self._replies.read(min(missing, _SMALL)))
            if not pieces[-1]:
                raise EOFError
            missing -= len(pieces[-1])
        return b"".join(pieces)

    def stop(self) -> None:
        """End the process, and wait for it."""
        self.process.terminate()
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(_STOP_SECONDS)
        finally:
            self.process.kill()
            self.process.wait()
            self.disown()

    def disown(self) -> None:
        """Close the pipes, and leave the process alone."""
        self._requests.close()
        self._replies.close()
        if self.process.returncode is None:
            self.process.returncode = 0  # or else Popen would wait for it
        _living.discard(self)


_living: set[Worker] = set()
_idle: list[Worker] = []
# A fork while a worker starts would leave the child with pipes that nobody knows of.
_starting = threading.RLock()


def _start() -> Worker:
    with _starting:
        worker = Worker()
        _living.add(worker)
    return worker


def borrow(preferred: Worker | None = None) -> Worker:
    """Return a worker for the caller alone, until `give_back`."""
    if preferred is not None:
        with contextlib.suppress(ValueError):
            _idle.remove(preferred)
            return preferred
    try:
        return _idle.pop()
    except IndexError:
        return _start()


def give_back(worker: Worker, code: int) -> None:
    """Return a worker with the code of its last reply."""
    if code == STOPPED_SHORT:
        worker.stop()  # The work that it gave up may still be running.
    else:
        _idle.append(worker)


def died_idle(worker: Worker, asked: float) -> bool:
    """Tell whether a worker that has just failed was lost before the monotonic time `asked`."""
    return worker.used and time.monotonic() - asked < _DYING_SECONDS


def ask(code: int, parts: Sequence[Part]) -> Reply:
    """Have any worker answer a request."""
    while True:
        worker, asked = borrow(), time.monotonic()
        try:
            reply = worker.ask(code, parts)
        except WorkerError:
            if not died_idle(worker, asked):
                raise
        else:
            give_back(worker, reply[0])
            return reply


@atexit.register
def close() -> None:
    """End the idle workers and free their memory. The next call starts a new one."""
    with contextlib.suppress(IndexError):
        while True:
            _idle.pop().stop()


def _forget_workers() -> None:
    """Leave the workers to the parent of a fork."""
    _idle.clear()
    for worker in list(_living):
        worker.disown()
    _starting.release()


if sys.platform != "win32":
    os.register_at_fork(before=_starting.acquire, after_in_parent=_starting.release, after_in_child=_forget_workers)
