"""Many students at once. Each speaks the browser's protocol, since thirty browsers would outweigh the app."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from urllib.parse import urlencode

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Subprotocol

from benchmarks.harness.server import Server
from fdr_core import analyze
from fdr_core.simulation import Scenario, shift_for_study, simulate
from fdr_explorer.locations import ASSETS
from fdr_explorer.tables import read_table

_PATIENCE_SECONDS = 240
# So that the same class can be held on the first release.
_RELEASED_LESSONS = {
    "2 Step by step": "rank",
    "3 Not an FDR": "Is an adjusted p",
    "4 On average": "the false share averages",
    "5 Estimating π0": "is typically off by",
    "6 Local and tail FDR": "How risky is the last",
    "7 Reading a histogram": "What should a histogram",
}
"""Links that every release opens, each with words that its page shows."""


@dataclass
class Student:
    socket: ClientConnection
    number: int
    latencies: list[float] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    _controls: dict[str, str] = field(default_factory=dict)

    async def visit(self, page: str, expected: str, link: Mapping[str, object] | None = None, **numbers: float) -> None:
        """Open a page, or change its number fields, and check what it then says."""
        request = BackMsg()
        request.rerun_script.page_name = page
        request.rerun_script.query_string = urlencode(link or {})
        for key, value in numbers.items():
            request.rerun_script.widget_states.widgets.add(id=self._controls[key], double_value=value)
        started = time.perf_counter()
        await self.socket.send(request.SerializeToString())
        text = await self._read_page()
        self.latencies.append(time.perf_counter() - started)
        if expected not in text or "went wrong" in text:
            self.faults.append(f"Student {self.number} on /{page} expected {expected!r}, and saw {text[:300]!r}")

    async def _read_page(self) -> str:
        texts: list[str] = []
        while True:
            message = ForwardMsg.FromString(await self.socket.recv(decode=False))
            if message.HasField("script_finished"):
                return "\n".join(texts)
            element = message.delta.new_element
            texts += [element.heading.body, element.alert.body, ("went wrong" if element.HasField("exception") else "")]
            if element.HasField("number_input"):
                self._controls[element.number_input.id.rpartition("-")[2]] = element.number_input.id


async def join(server: Server) -> ClientConnection:
    address = f"ws{server.url.removeprefix('http')}/_stcore/stream"
    return await connect(address, subprotocols=[Subprotocol("streamlit")], max_size=None, proxy=None, ping_timeout=None)


def hold_class(
    server: Server, size: int, pause_seconds: float = 0.0, while_connected: Callable[[], object] = lambda: None
) -> list[Student]:
    """Each student has thresholds and a draw of their own, so a mixed-up result would show."""
    p = read_table(ASSETS / "examples" / "hedenfalk.csv").values

    def headline(threshold: float) -> str:
        return f"{analyze(p, threshold=threshold).summary.n_selected:,} of 3,170"

    def uncorrected(seed: int) -> str:
        return f"of {(simulate(Scenario(size=shift_for_study(1000, 0.01)), seed).p <= 0.05).sum()}** findings"

    async def attend(student: Student) -> None:
        first, second = 0.05 + student.number / 500, 0.2 + student.number / 500
        other = list(_RELEASED_LESSONS)[student.number // 2 % len(_RELEASED_LESSONS)]
        visits: list[Callable[[], Awaitable[None]]] = [
            lambda: student.visit("", headline(first), {"threshold": first}),
            lambda: student.visit("", headline(second), threshold=second),
            lambda: student.visit("diagnose", "How many are null?"),
            lambda: student.visit("local-fdr", "of 3,170 tests have a local FDR"),
            lambda: student.visit("decide", "The methods find"),
        ]
        if student.number % 2:
            link = {"draw": student.number}
            visits[2:] = [lambda: student.visit("learn", uncorrected(student.number), link)]
        else:
            visits.append(lambda: student.visit("learn", _RELEASED_LESSONS[other], {"lesson": other}))
        for step, visit in enumerate(visits):
            # Students are spread over the pause, as they are when they follow a lecturer.
            await asyncio.sleep(pause_seconds * (1 if step else student.number / size))
            await visit()

    async def run() -> list[Student]:
        sockets = [await join(server) for _ in range(size)]
        students = [Student(socket, number) for number, socket in enumerate(sockets)]
        await asyncio.wait_for(asyncio.gather(*map(attend, students)), _PATIENCE_SECONDS)
        while_connected()
        await asyncio.gather(*(socket.close() for socket in sockets))
        return students

    # In a thread of its own, because Playwright may hold this one's event loop.
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, run()).result()
