"""`hanlex serve`."""

import ipaddress
import logging
import os
import re
import socket
import sys
from argparse import ArgumentTypeError
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.extras import import_extra
from hanlex.locating import HUB_PREFIX

logger = logging.getLogger(__name__)

TOKEN_VARIABLE = "HANLEX_TOKEN"

_OTHER_FILES = 128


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
    parser.add_argument("--workers", type=_positive, default=1, help="processes that share the port (default: 1)")
    parser.add_argument(
        "--timeout", type=_positive, default=30, help="seconds for a client to send or take a message (default: 30)"
    )
    parser.add_argument("--max-connections", type=_positive, default=2048, help="for each worker (default: 2048)")
    options.add_loading(parser)
    given = parser.parse_intermixed_args(args)

    for name in ("uvicorn", "fastapi", "httptools", "prometheus_client"):
        import_extra(name, "serve", "Serving needs FastAPI")
    from hanlex.serving.supervisor import Supervisor
    from hanlex.serving.worker import ServerOptions, Worker

    token = os.environ.get(TOKEN_VARIABLE) if given.token is None else given.token
    if token is not None and not re.fullmatch("[!-~]+", token):
        raise HanlexError("The token is empty, or has spaces or characters beyond ASCII. Choose another, or set none.")
    loading = {"device": given.device, "runtime": given.runtime, **dict(given.set)}
    sizes = given.max_body, given.queue_size, given.batch_size
    connections = given.timeout, _with_room_for(given.max_connections)
    settings = ServerOptions(_model_paths(given.models), loading, token, *sizes, given.allow_changes, *connections)
    with _listen(given.host, given.port) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer waits 40 ms for an ACK
        host, port = listener.getsockname()[:2]
        if not token and not ipaddress.ip_address(host).is_loopback:
            logger.warning(
                "Anyone who can reach this address can use the models. Set %s to guard them.", TOKEN_VARIABLE
            )
        announce = partial(logger.info, "Serving on http://%s:%d", f"[{host}]" if ":" in host else host, port)
        if given.workers == 1:
            Worker(settings).answer(listener, announce)
        else:
            Supervisor(settings, listener, given.workers).answer(announce)


def _with_room_for(connections: int) -> int:
    """As many of them as the limit on open files allows, once it is raised. The refused ones need room too."""
    if sys.platform == "win32":
        return connections
    import resource

    needed, (soft, hard) = 2 * connections + _OTHER_FILES, resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 < soft < needed:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (min(needed, hard) if hard > 0 else needed, hard))
    if 0 < (limit := resource.getrlimit(resource.RLIMIT_NOFILE)[0]) < needed:
        connections = max((limit - _OTHER_FILES) // 2, 1)
        logger.warning("The limit of %d open files leaves room for %d connections.", limit, connections)
    return connections


def _model_paths(arguments: Sequence[str]) -> dict[str, str]:
    models: dict[str, str] = {}
    for argument in arguments:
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
        models[name] = options.built_model(path)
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
