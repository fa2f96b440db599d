"""pygls's protocol, with every request answered and with documents left to us."""

from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol

from rprs_server._leniency import readable

REQUEST_FAILED = types.LSPErrorCodes.RequestFailed
_FORGIVEN = {
    types.INITIALIZE: ("capabilities", types.ClientCapabilities),
    types.TEXT_DOCUMENT_CODE_ACTION: ("context", types.CodeActionContext),
    types.TEXT_DOCUMENT_COMPLETION: ("context", types.CompletionContext),
    types.TEXT_DOCUMENT_SIGNATURE_HELP: ("context", types.SignatureHelpContext),
}
"""The parameters that may hold what this server does not know, or what another has written."""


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

    def _forgive(self, data: dict[str, Any]) -> None:
        method, params = data.get("method"), data.get("params")
        if isinstance(method, str) and method in _FORGIVEN and isinstance(params, dict):
            key, kind = _FORGIVEN[method]
            if key in params:
                params[key] = readable(self._converter.structure, params[key], kind)
            if params.get("trace") not in (None, *types.TraceValue):
                del params["trace"]
        elif method is None and "error" not in data and isinstance(data.get("id"), str):
            is_settings = self._result_types.get(data["id"]) is types.ConfigurationResponse
            if is_settings and not isinstance(data.get("result"), list):
                data["result"] = []

    def structure_message(self, data: dict[str, Any]) -> Any:
        if "jsonrpc" in data:
            self._forgive(data)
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
