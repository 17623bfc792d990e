"""Sends a download in pieces, so that it takes no more memory and holds up no other user."""

import asyncio
import contextlib

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fdr_explorer.files.limits import MEGABYTE

_SILENCE_SECONDS = 60


class DownloadPieces:
    """Middleware that sends downloads in pieces. Otherwise each is compressed whole, and then copied twice."""

    n_under_way = 0

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["path"].split("/")[-2:-1] != ["media"]:
            await self._app(scope, receive, send)
            return
        messages: list[Message] = []

        async def hold(message: Message) -> None:
            messages.append(message)

        headers = [(name, value) for name, value in scope["headers"] if name != b"accept-encoding"]
        await self._app({**scope, "headers": headers}, receive, hold)
        is_large = any(len(message.get("body", b"")) > MEGABYTE for message in messages)
        if is_large and Headers(scope=scope).get("sec-fetch-mode") == "cors":
            # Streamlit's script checks that each download exists, and never reads it. That would pin it in memory.
            await Response(status_code=204, headers={"Cache-Control": "no-store"})(scope, receive, send)
            return
        DownloadPieces.n_under_way += 1
        try:
            with contextlib.suppress(TimeoutError):
                for message in messages:
                    await _send_in_pieces(message, send)
        finally:
            DownloadPieces.n_under_way -= 1


async def _send_in_pieces(message: Message, send: Send) -> None:
    body = message.get("body", b"")
    for start in range(0, max(1, len(body)), MEGABYTE):
        has_more = start + MEGABYTE < len(body) or message.get("more_body", False)
        piece = {**message, "body": body[start : start + MEGABYTE], "more_body": has_more} if body else message
        async with asyncio.timeout(_SILENCE_SECONDS):
            await send(piece)
        # Sending yields to other users only when the connection is slow.
        await asyncio.sleep(0)
