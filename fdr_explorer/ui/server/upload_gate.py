"""Checks an upload against the memory budget as it arrives. Nothing is reserved, so a slow one blocks nobody."""

import asyncio
import re
import time

from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fdr_explorer.files.budget import RETRY_SECONDS, SMALL_BYTES, NoRoomError, bytes_to_read
from fdr_explorer.files.limits import MEGABYTE, Limits
from fdr_explorer.ui.server.memory import budget

# The page gets this in place of a file that was turned away, since the uploader could show only a status code.
_MARK = b"\0FDR Explorer had no room for this upload\0"
_STAND_IN = b'--x\r\nContent-Disposition: form-data; name="file"; filename="file"\r\n\r\n%s%d\r\n--x--\r\n'
_CHECK_EVERY_BYTES = 4 * MEGABYTE
_SILENCE_SECONDS = 60


def raise_if_turned_away(data: bytes) -> None:
    if found := re.fullmatch(re.escape(_MARK) + rb"(\d{1,15})", data):
        raise NoRoomError(int(found[1]), for_table=True)


class UploadGate:
    """Middleware that turns away an upload for which there is no room, and drops one that has stopped coming."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "PUT":
            return await self._app(scope, receive, send)
        stated, most = Headers(scope=scope).get("content-length", ""), Limits.from_environment().upload_mb * MEGABYTE
        upload = _Upload(receive, min(int(stated), most) if stated.isdecimal() else most)
        try:
            if not await self._take(scope, upload, send):
                await self._turn_away(scope, upload, send)
        except (TimeoutError, ClientDisconnect):
            await Response(status_code=408, headers={"Connection": "close"})(scope, receive, send)

    async def _take(self, scope: Scope, upload: "_Upload", send: Send) -> bool:
        try:
            await self._app(scope, upload.receive_if_room, send)
        except NoRoomError:
            # Returning frees the bytes received so far, which the error's traceback holds.
            return False
        return True

    async def _turn_away(self, scope: Scope, upload: "_Upload", send: Send) -> None:
        # A browser reads no answer until it has sent everything.
        while not upload.is_complete:
            await upload.receive()
        headers = [(name, value) for name, value in scope["headers"] if not name.startswith(b"content-")]
        headers.append((b"content-type", b"multipart/form-data; boundary=x"))

        async def stand_in() -> Message:
            return {"type": "http.request", "body": _STAND_IN % (_MARK, upload.n_needed)}

        await self._app({**scope, "headers": headers}, stand_in, send)


class _Upload:
    """The body of one request, piece by piece."""

    def __init__(self, receive: Receive, n_bytes: int) -> None:
        self._receive, self._n_received, self._next_check = receive, 0, 0
        self.n_needed, self.is_complete = n_bytes + bytes_to_read(n_bytes), False

    async def receive(self) -> Message:
        async with asyncio.timeout(_SILENCE_SECONDS):
            message = await self._receive()
        self._n_received += len(message.get("body", b""))
        self.is_complete = not message.get("more_body")
        return message

    async def receive_if_room(self) -> Message:
        """The next piece, as long as the rest of the file and the reading of it would still fit."""
        if self.n_needed >= SMALL_BYTES and self._n_received >= self._next_check:
            self._next_check += _CHECK_EVERY_BYTES
            deadline = time.monotonic() + budget().patience_seconds
            while not await asyncio.to_thread(_has_room, self.n_needed - self._n_received, deadline):
                await asyncio.sleep(RETRY_SECONDS)
        return await self.receive()


def _has_room(n_bytes: int, deadline: float) -> bool:
    if time.monotonic() > deadline:
        raise NoRoomError(n_bytes, for_table=True)
    return budget().find_room(n_bytes, for_table=True)
