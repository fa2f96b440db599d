"""pygls's protocol, with every request answered and with documents left to us."""

from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol

REQUEST_FAILED = types.LSPErrorCodes.RequestFailed


class RefusedError(JsonRpcException):
    """A request that cannot be served. The message is for the user."""

    def __init__(self, message: str, code: int = REQUEST_FAILED) -> None:
        super().__init__(message, int(code))


class Protocol(LanguageServerProtocol):
    is_initialized = False
    is_shut_down = False

    def _register_builtin_features(self) -> None:
        """None: pygls splits lines where LSP does not, and its shutdown fails during a command."""

    def _refuse(self, request: Any, code: int, message: str) -> None:
        self._send_response(request, None, types.ResponseError(int(code), message))

    def structure_message(self, data: dict[str, Any]) -> Any:
        try:
            return super().structure_message(data)
        except JsonRpcException:
            if "id" in data and "method" in data:
                message = f"the parameters of `{data['method']}` are malformed"
                self._refuse(data["id"], types.ErrorCodes.InvalidParams, message)
            raise

    def handle_message(self, message: Any) -> None:
        method = getattr(message, "method", None)
        is_early = not self.is_initialized and method != types.INITIALIZE
        if method in (None, types.EXIT) or not (is_early or self.is_shut_down):
            super().handle_message(message)
        elif hasattr(message, "id"):
            code = (
                types.ErrorCodes.ServerNotInitialized
                if is_early
                else types.ErrorCodes.InvalidRequest
            )
            self._refuse(message.id, code, "the server is not running")
