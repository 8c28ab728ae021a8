"""How the server starts and ends, where pygls departs from the specification."""

from __future__ import annotations

import os
import threading
import time
from typing import Any, NoReturn

from lsprotocol import types
from pygls.protocol import LanguageServerProtocol

_SECONDS_BETWEEN_LOOKS = 1.0


class Protocol(LanguageServerProtocol):
    """Answers a request that comes too early or too late with an error, so that no client waits for ever."""

    def handle_message(self, message: Any) -> None:
        method = getattr(message, "method", None)
        if method == types.EXIT:
            end(0 if self._shutdown else 1)
        elif method and self._shutdown:
            self._refuse(message, types.ErrorCodes.InvalidRequest, "the server has been shut down")
        elif method and method != types.INITIALIZE and self._workspace is None:
            self._refuse(message, types.ErrorCodes.ServerNotInitialized, "the server is not yet initialized")
        else:
            super().handle_message(message)

    def _refuse(self, message: Any, code: types.ErrorCodes, reason: str) -> None:
        if hasattr(message, "id"):  # a notification is dropped
            self._send_response(message.id, error=types.ResponseError(code.value, reason))


def end(code: int) -> NoReturn:
    """There is nothing to save, and a thread may still be inside the kernel, where Python cannot end it."""
    os._exit(code)


def end_with(process: int) -> None:
    """An editor that crashes may leave the pipe open in another of its children."""

    def watch() -> None:
        while is_running(process):
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        end(1)

    threading.Thread(target=watch, daemon=True).start()


def is_running(process: int) -> bool:
    if os.name != "posix":
        return True  # on Windows, signal 0 is Ctrl+C
    try:
        os.kill(process, 0)
    except (ProcessLookupError, OverflowError):
        return False
    except PermissionError:
        pass
    return True
