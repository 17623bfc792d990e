"""Limits the memory that all users take together. A large job waits until it fits, or is turned away."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field

SMALL_BYTES = 16 * 2**20
"""Work that needs less than this never waits and is never refused, so that users with an open table can go on."""

RETRY_SECONDS = 0.25

# What reading and analysing a table takes besides the file itself; the benchmark `scale` measures it.
_PER_BYTE, _PER_ROW = 2, 110
# The peak of the costliest further calculation on a table, which is a fit of the ordered density.
_WORK_PER_ROW = 140
SIMULATION_PER_TEST = 80
_SHARE_OF_TABLES = 0.75


class NoRoomError(MemoryError):
    """The server lacks the memory for some work. The input is not at fault, so this error must never be cached."""

    def __init__(self, n_bytes: int, for_table: bool) -> None:
        super().__init__(n_bytes, for_table)
        self.n_bytes, self.for_table = n_bytes, for_table


@dataclass
class Budget:
    """The memory that one process may use, and how much of it is reserved for the running jobs."""

    n_bytes: int
    in_use: Callable[[], int]
    free_some: Callable[[], bool] = lambda: False
    """Frees memory that nobody is using, and returns whether another call may free more."""
    at_rest: int = 0
    """The memory that the process takes without any user."""
    patience_seconds: float = 180
    _promised: dict["Job", int] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def is_busy(self) -> bool:
        """Whether any large work is under way."""
        return bool(self._promised)

    def cap(self, for_table: bool) -> int:
        """The most memory that may be in use.

        New tables may fill only a part of the budget, so that users with an open table can still run fits and download.
        """
        return int(self.n_bytes * (_SHARE_OF_TABLES if for_table else 1))

    def find_room(self, n_bytes: int, for_table: bool, job: "Job | None" = None) -> bool:
        """Return whether `n_bytes` of memory are available now, and if so reserve them for `job`.

        False means that the end of another job may leave room. If there is no such job, NoRoomError is raised.
        """
        spare = self.cap(for_table) - n_bytes
        with self._lock:
            # A waiting job holds no reservation, so two jobs cannot wait for each other.
            own = self._promised.pop(job, 0) if job else 0
            others, may_free = sum(self._promised.values()), True
            while self.in_use() + others > spare:
                if spare < self.at_rest or not may_free:
                    raise NoRoomError(n_bytes, for_table)
                if others:
                    return False
                may_free = self.free_some()
            if job:
                self._promised[job] = max(own, n_bytes)
            return True

    @contextmanager
    def job(
        self,
        waiting: Callable[[], AbstractContextManager[object]] = nullcontext,
        on_large: Callable[[], object] = lambda: None,
    ) -> Iterator["Job"]:
        """Open a job, within which large work must reserve its memory.

        A job opened inside another is part of that one.
        """
        if outer := _current.get():
            yield outer
            return
        token = _current.set(job := Job(self, waiting, on_large))
        try:
            yield job
        finally:
            _current.reset(token)
            if job in self._promised:
                with self._lock:
                    del self._promised[job]


@dataclass(eq=False)
class Job:
    """One user's work, such as the drawing of a page."""

    budget: Budget
    waiting: Callable[[], AbstractContextManager[object]]
    """Tells the user that the job is waiting, for as long as it is."""
    on_large: Callable[[], object]
    """Called before the job does large work."""
    table_bytes: int = 0
    unclaimed_bytes: int = 0

    def claim(self, n_bytes: int, *, for_table: bool = False) -> None:
        """Reserve `n_bytes` of memory on top of what is in use, waiting if necessary, or raise NoRoomError."""
        if n_bytes < SMALL_BYTES:
            return
        self.on_large()
        if self.budget.find_room(n_bytes, for_table, self):
            return
        deadline = time.monotonic() + self.budget.patience_seconds
        with self.waiting():
            while not self.budget.find_room(n_bytes, for_table, self):
                if time.monotonic() > deadline:
                    raise NoRoomError(n_bytes, for_table)
                time.sleep(RETRY_SECONDS)


_current: ContextVar[Job | None] = ContextVar("job", default=None)


def bytes_to_read(n_bytes: int, n_rows: int = 0) -> int:
    """About how much memory it takes to read and analyse a file, besides the file itself."""
    return _PER_BYTE * n_bytes + _PER_ROW * n_rows


def foresee_table(*, n_bytes: int = 0, n_rows: int = 0) -> None:
    """Claim the memory for a table, as far as its size is known. Outside a job there is no cap."""
    if job := _current.get():
        job.table_bytes = max(job.table_bytes, n_bytes)
        job.claim(bytes_to_read(job.table_bytes, n_rows), for_table=True)


def foresee_work(n_tests: int, bytes_per_test: int = _WORK_PER_ROW) -> None:
    """Claim the memory for a calculation on this many tests, such as a fit or a simulation. Small ones add up."""
    if job := _current.get():
        job.unclaimed_bytes += bytes_per_test * n_tests
        if job.unclaimed_bytes >= SMALL_BYTES:
            n_bytes, job.unclaimed_bytes = job.unclaimed_bytes, 0
            job.claim(n_bytes)
