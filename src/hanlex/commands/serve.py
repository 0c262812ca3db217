"""`hanlex serve`."""

import gc
import ipaddress
import logging
import os
import re
import signal
import socket
from argparse import ArgumentTypeError, Namespace
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.extras import import_extra
from hanlex.locating import HUB_PREFIX
from hanlex.model import Model

logger = logging.getLogger(__name__)

TOKEN_VARIABLE = "HANLEX_TOKEN"

_SECONDS_TO_FINISH = 60


def main(args: Sequence[str]) -> None:
    parser = command_parser("serve")
    parser.add_argument(
        "models",
        metavar="[NAME=]model",
        nargs="*",
        help=f"{options.MODEL_HELP}; named as its folder or repository is. With none, only /v1/analyze answers",
    )
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: 127.0.0.1)")
    parser.add_argument("--port", type=int, default=8000, help="0 for any free one (default: 8000)")
    parser.add_argument(
        "--token", help=f"a bearer token that requests must carry (default: ${TOKEN_VARIABLE}, which is safer)"
    )
    parser.add_argument(
        "--max-body", type=_positive, default=limits.REQUEST_BYTES, help="in bytes (default: %(default)s)"
    )
    parser.add_argument(
        "--queue-size", type=_positive, default=1024, help="requests waiting for a model (default: 1024)"
    )
    parser.add_argument("--batch-size", type=_positive, default=256, help="items put together (default: 256)")
    parser.add_argument(
        "--allow-changes", action="store_true", help="let requests with the token add and delete an index's documents"
    )
    options.add_loading(parser)
    given = parser.parse_intermixed_args(args)

    uvicorn, *_ = (
        import_extra(name, "serve", "Serving needs FastAPI") for name in ("uvicorn", "fastapi", "prometheus_client")
    )
    from hanlex.serving.app import create_app

    token = os.environ.get(TOKEN_VARIABLE) if given.token is None else given.token
    if token is not None and not re.fullmatch("[!-~]+", token):
        raise HanlexError("The token is empty, or has spaces or characters beyond ASCII. Choose another, or set none.")
    app = create_app(
        _load_models(given), token, given.max_body, given.queue_size, given.batch_size, given.allow_changes
    )
    with _listen(given.host, given.port) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer waits 40 ms for an ACK
        host, port = listener.getsockname()[:2]
        if not token and not ipaddress.ip_address(host).is_loopback:
            logger.warning(
                "Anyone who can reach this address can use the models. Set %s to guard them.", TOKEN_VARIABLE
            )
        config = uvicorn.Config(
            app, log_level="warning", access_log=False, timeout_graceful_shutdown=_SECONDS_TO_FINISH
        )
        server = uvicorn.Server(config)
        # uvicorn finishes the requests in flight, and then raises the signal again, which would end in failure.
        signal.signal(signal.SIGTERM, server.handle_exit)
        gc.freeze()
        logger.info("Serving on http://%s:%d", f"[{host}]" if ":" in host else host, port)
        server.run([listener])


def _load_models(given: Namespace) -> dict[str, Model]:
    models: dict[str, Model] = {}
    for argument in given.models:
        name, _, path = argument.partition("=")
        if argument.startswith(HUB_PREFIX):
            name, path = argument.partition("@")[0].rstrip("/").rpartition("/")[2], argument
        elif not path or Path(argument).exists():
            place, path = Path(argument).resolve(), argument
            name = (place.parent if place.name == "model.ckpt" else place).name.removesuffix(".ckpt")
        if name in models or not re.fullmatch(r"[^/]*[^/.][^/]*", name):
            raise HanlexError(
                f"{argument}: the name {name!r} is taken, or cannot be in a URL. Give one as NAME={path}."
            )
        models[name] = options.load_model(path, given)
        with suppress(HanlexError):
            models[name].predict(["한글 汉字 text"])  # so that no request waits for an analyzer to load
    return models


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=2048
        )
    except (OSError, OverflowError, TypeError) as error:
        cause = os.strerror(code) if (code := getattr(error, "errno", None) or 0) > 0 else error
        raise HanlexError(f"Cannot listen on {host}, port {port} ({cause}). Choose another --host or --port.") from None


def _positive(text: str) -> int:
    if not (text.isdecimal() and int(text)):
        raise ArgumentTypeError(f"{text} is not a number above 0")
    return int(text)
