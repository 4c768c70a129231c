"""Admit only the tutor's own browser, and keep what students wrote from doing anything in it."""

import secrets
from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

HOST = "127.0.0.1"
PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; "
    "img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'"
)
FILE_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox"
HEADERS = {
    "Content-Security-Policy": PAGE_POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def guarded(app: WSGIApplication, token: str) -> WSGIApplication:
    """The token begins every path. A cookie would go to every other server on this computer too."""

    def admit(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        def start(status: str, headers: list[tuple[str, str]], *error: Any) -> Any:
            own = {name for name, _ in headers}
            defaults = [(name, value) for name, value in HEADERS.items() if name not in own]
            return start_response(status, headers + defaults, *error)

        given, slash, rest = environ["PATH_INFO"].removeprefix("/").partition("/")
        host, port = environ.get("HTTP_HOST", ""), environ["SERVER_PORT"]
        if host not in (f"{HOST}:{port}", f"localhost:{port}"):
            refusal = "transport-mark answers only under the address that it printed."
        elif environ.get("HTTP_ORIGIN", f"http://{host}") != f"http://{host}":
            refusal = "transport-mark takes no request from another site."
        elif not secrets.compare_digest(given.encode(errors="replace"), token.encode()):
            refusal = "Open the whole address that transport-mark printed. It is new at each start."
        else:
            environ.update(SCRIPT_NAME=f"/{token}", PATH_INFO=f"/{rest}" if slash else "")
            return app(environ, start)
        start("403 Forbidden", [("Content-Type", "text/plain; charset=utf-8")])
        return [refusal.encode()]

    return admit
