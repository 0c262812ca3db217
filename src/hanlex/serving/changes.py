"""The routes that change a search index."""

import asyncio
from collections.abc import Callable, Mapping
from typing import Any

from fastapi import FastAPI, HTTPException, Request

from hanlex.core.errors import HanlexError
from hanlex.core.results import IndexChange
from hanlex.model import Model
from hanlex.serving import schemas
from hanlex.serving.requests import parse_documents, read_body

_DOCUMENTS = "/v1/models/{name}/documents"


def add_change_routes(
    app: FastAPI,
    models: Mapping[str, Model],
    admit: Callable[[Request], None],
    max_body: int,
    is_allowed: bool,
    problems: Any,
) -> None:
    def model_for(request: Request, name: str) -> Model:
        admit(request)
        if not is_allowed:
            raise HTTPException(403, "This server changes no index. Start it with --allow-changes and a token.")
        if name not in models:
            raise HTTPException(404, f"There is no model named {name[:60]!r}. The models are: {', '.join(models)}.")
        return models[name]

    async def changed(change: Callable[[Any], IndexChange], given: Any) -> IndexChange:
        """On a thread of its own, so that queries go on."""
        try:
            return await asyncio.to_thread(change, given)
        except HanlexError as error:
            raise HTTPException(422, str(error).encode(errors="replace").decode()) from None
        except OSError as error:
            raise HTTPException(507, f"The index cannot be written ({error.strerror}). It is unchanged.") from None

    guarded: dict[str, Any] = {"security": [{"bearer": []}]}
    body = {"required": True, "content": {"application/json": {"schema": schemas.AddRequest.model_json_schema()}}}
    described: dict[str, Any] = {
        "response_model": schemas.Change,
        "responses": problems,
        "include_in_schema": is_allowed,
    }

    @app.post(_DOCUMENTS, openapi_extra=guarded | {"requestBody": body}, **described)
    async def add_documents(request: Request, name: str) -> Any:
        """Adds them all or none. Each replaces any with its id."""
        model = model_for(request, name)
        return await changed(model.add, parse_documents(await read_body(request, max_body)))

    @app.delete(_DOCUMENTS + "/{id:path}", openapi_extra=guarded, **described)
    async def delete_document(request: Request, name: str, id: str) -> Any:
        """An id that the index lacks comes back under `not_found`."""
        return await changed(model_for(request, name).delete, [id])
