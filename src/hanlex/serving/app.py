"""The routes."""

import base64
import hashlib
import json
import re
import secrets
import time
from collections.abc import Callable, Mapping
from functools import partial
from importlib.resources import files
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST
from pydantic_core import PydanticSerializationError, to_json
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Receive, Scope, Send

from hanlex import __version__
from hanlex.api import analyze
from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.eval.tasks import task_named
from hanlex.model import Model
from hanlex.serving import schemas
from hanlex.serving.batcher import Batcher, Predictor, QueueFull
from hanlex.serving.changes import add_change_routes
from hanlex.serving.metrics import Metrics
from hanlex.serving.requests import parse_body, read_body

_PREDICT = "/v1/models/{name}/predict"
_ANALYZE, _WITHOUT_MODEL = "/v1/analyze", "/analyze"  # no model can have this name
_REFUSALS = {
    400: "The body is not JSON.",
    401: "The bearer token is missing or wrong.",
    404: "There is no such model.",
    413: "The request is too large.",
    422: "An input or a setting is of the wrong kind.",
    503: "The queue is full.",
}
_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False)


class _PlainAnalysis:
    task = "analyze"

    def predict(self, items: list[Any], top_k: int, *, filter: Any = None) -> list[Any]:
        if filter:
            raise HanlexError('"filter" is for search. Leave it out.')
        return analyze(items)


def create_app(
    models: Mapping[str, Model],
    token: str | None = None,
    max_body: int = limits.REQUEST_BYTES,
    queue_size: int = 1024,
    batch_size: int = 256,
    allow_changes: bool = False,
) -> FastAPI:
    """An ASGI application that serves these models by name. To reload one, put the new one in `models`."""
    if allow_changes and not token:
        raise HanlexError("Changes to an index need a token, or anyone could make them. Set HANLEX_TOKEN.")
    # The interactive docs would load their scripts from another host.
    app = FastAPI(title="hanlex", version=__version__, docs_url=None, redoc_url=None)
    metrics, page = Metrics(), (files("hanlex.serving") / "page.html").read_text(encoding="utf-8")
    app.state.metrics = metrics
    sources: dict[str, Callable[[], Predictor]] = {name: partial(models.__getitem__, name) for name in models}
    batchers = {
        name: Batcher(model, queue_size, batch_size, metrics.batch_observer(name))
        for name, model in (sources | {_WITHOUT_MODEL: _PlainAnalysis}).items()
    }
    for name, batcher in batchers.items():
        metrics.watch_queue(name, batcher.waiting.__len__)

    def admit(request: Request) -> None:
        scheme, _, given = request.headers.get("authorization", "").partition(" ") if token else ("", "", "")
        if token and not (
            scheme.lower() == "bearer" and secrets.compare_digest(given.encode("latin-1"), token.encode())
        ):
            raise HTTPException(
                401, "Send the server's token as `Authorization: Bearer TOKEN`.", {"WWW-Authenticate": "Bearer"}
            )

    async def predict(request: Request) -> Response:
        """Gives the records of `hanlex predict --format jsonl`."""
        name, start, status = request.path_params.get("name", _WITHOUT_MODEL), time.perf_counter(), 500
        try:
            admit(request)
            if name not in batchers:
                raise HTTPException(404, f"There is no model named {name[:60]!r}. The models are: {', '.join(models)}.")
            results = await batchers[name].submit(*parse_body(await read_body(request, max_body)))
            status, response = 200, _json({"results": results})
        except HTTPException as refusal:
            status = refusal.status_code
            response = _json({"detail": refusal.detail}, refusal.status_code, refusal.headers)
        except HanlexError as error:
            status, response = 422, _json({"detail": str(error)}, 422)
        except QueueFull:
            detail = f"The queue of {queue_size:,} requests is full. Try again shortly."
            status, response = 503, _json({"detail": detail}, 503, {"Retry-After": "1"})
        finally:
            metrics.answered(name if name in batchers else "", status, time.perf_counter() - start)
        return response

    guarded: dict[str, Any] = {"security": [{"bearer": []}]} if token else {}
    problems: Any = {status: {"model": schemas.Problem, "description": text} for status, text in _REFUSALS.items()}
    body = {"required": True, "content": {"application/json": {"schema": schemas.PredictRequest.model_json_schema()}}}
    names = {"name": "name", "in": "path", "required": True, "schema": {"type": "string", "enum": list(models)}}
    # The plain route answers, since FastAPI's own would take as long as the model. That one documents it.
    app.add_route(_PREDICT, predict, ["POST"], include_in_schema=False)
    app.state.predict, app.state.names = predict, {_PREDICT.format(name=name): name for name in models}
    described = guarded | {"requestBody": body, "parameters": [names]}
    app.post(_PREDICT, response_model=schemas.Results, responses=problems, openapi_extra=described)(predict)

    app.post(
        _ANALYZE,
        response_model=schemas.Documents,
        responses={status: problem for status, problem in problems.items() if status != 404},
        openapi_extra=guarded | {"requestBody": body},
        name="analyze",
        description="Gives the records of `hanlex analyze --format jsonl`, with no model.",
    )(predict)

    add_change_routes(app, models, admit, max_body, allow_changes, problems)

    @app.get("/v1/models", response_model=schemas.ModelList, responses={401: problems[401]}, openapi_extra=guarded)
    async def list_models(request: Request) -> Any:
        admit(request)
        return {"models": [_summary(name, model) for name, model in models.items()]}

    @app.get("/health", response_model=schemas.Health)
    async def health() -> Any:
        return {"status": "ok"}

    @app.get("/metrics", response_class=PlainTextResponse, responses={401: problems[401]}, openapi_extra=guarded)
    async def prometheus_metrics(request: Request) -> Response:
        admit(request)
        return Response(metrics.text(), media_type=CONTENT_TYPE_LATEST)

    @app.get("/", include_in_schema=False)
    async def show_page() -> Response:
        return Response(page, media_type="text/html", headers={"Content-Security-Policy": _policy(page)})

    if token:
        app.openapi()["components"]["securitySchemes"] = {"bearer": {"type": "http", "scheme": "bearer"}}
    return app


def with_shortcut(app: FastAPI) -> ASGIApp:
    """Predictions skip the middleware and the router, which cost about as much as a small model does."""
    names, predict = app.state.names, app.state.predict

    async def answer(scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") == "POST" and scope["path"] in names:
            scope["path_params"] = {"name": names[scope["path"]]}
            await (await predict(Request(scope, receive)))(scope, receive, send)
        else:
            await app(scope, receive, send)

    return answer


def _json(value: object, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    try:
        body = to_json(value)  # three times as fast as the standard library
    except PydanticSerializationError:  # half a surrogate pair, which an input may hold, becomes JSON's escape for it
        body = _ENCODER.encode(value).encode(errors="backslashreplace")
    return Response(body, status, headers, "application/json")


def _summary(name: str, model: Model) -> dict[str, Any]:
    summary = {"name": name, "task": model.task, "method": model.method, "shape": task_named(model.task).shape}
    return summary | {"runtime": model.runtime, "dev_scores": model.card.dev_scores}


def _policy(page: str) -> str:
    """Only the page's own script and style may run."""
    inline = {tag: re.findall(f"(?s)<{tag}>(.*?)</{tag}>", page)[0] for tag in ("script", "style")}
    digests = {tag: base64.b64encode(hashlib.sha256(text.encode()).digest()).decode() for tag, text in inline.items()}
    allowed = "; ".join(f"{tag}-src 'sha256-{digest}'" for tag, digest in digests.items())
    return f"default-src 'none'; connect-src 'self'; img-src data:; {allowed}"
