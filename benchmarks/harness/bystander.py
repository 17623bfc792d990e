"""A user who keeps changing the threshold on the example, to see how long others make them wait."""

import asyncio
import contextlib
import itertools
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from benchmarks.harness.classroom import Student, join
from benchmarks.harness.server import Server

_PAUSE_SECONDS = 0.1


@contextlib.contextmanager
def bystander(server: Server) -> Iterator[list[float]]:
    """Gives the seconds that each of their changes took, from the click to the end of the page."""
    has_arrived, may_leave, waits = threading.Event(), threading.Event(), list[float]()

    async def click() -> None:
        student = Student(await join(server), 0)
        await student.visit("", "of 3,170", {"data": "Breast cancer (Hedenfalk)"})
        has_arrived.set()
        for threshold in itertools.cycle((0.1, 0.2)):
            await student.visit("", "of 3,170", threshold=threshold)
            waits.append(student.latencies[-1])
            if may_leave.is_set():
                break
            await asyncio.sleep(_PAUSE_SECONDS)
        await student.socket.close()
        if student.faults:
            raise RuntimeError(student.faults[0])

    with ThreadPoolExecutor(1) as pool:
        clicking = pool.submit(asyncio.run, click())
        clicking.add_done_callback(lambda _: has_arrived.set())
        has_arrived.wait()
        try:
            yield waits
        finally:
            may_leave.set()
        clicking.result()
