"""Reading a request's body, and refusing what cannot be answered."""

import json
import math
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request

from hanlex.core import limits
from hanlex.model import DEFAULT_TOP_K

_DEEPEST = 8  # lists and objects within an item


async def read_body(request: Request, most: int) -> bytes:
    too_large = f"The body is larger than the limit of {most:,} bytes. Send fewer inputs at once."
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and (len(declared) > 18 or int(declared) > most):
        raise HTTPException(413, too_large)
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > most:
                raise HTTPException(413, too_large)
    except ClientDisconnect:
        raise HTTPException(400, "The body was cut short.") from None
    return bytes(body)


def _parsed(body: bytes) -> Any:
    try:
        return json.loads(body)
    except (ValueError, RecursionError) as error:
        cause = "nested too deeply" if isinstance(error, RecursionError) else str(error)
        raise HTTPException(400, f"The body is not valid JSON: {cause}.") from None


def parse_documents(body: bytes) -> list[dict[str, Any]]:
    given = _parsed(body)
    documents = given.get("documents") if isinstance(given, dict) and len(given) == 1 else None
    if not (isinstance(documents, list) and all(isinstance(document, dict) for document in documents)):
        raise HTTPException(422, 'The body must be {"documents": [...]}, each an object with an "id" and a "text".')
    for number, document in enumerate(documents, 1):
        _check(document, number, _DEEPEST)
    return documents


def parse_body(body: bytes) -> tuple[list[Any], int, dict[str, Any] | None]:
    """The inputs, top-k and a filter."""
    given = _parsed(body)
    if not isinstance(given, dict) or not isinstance(inputs := given.get("inputs"), list):
        raise HTTPException(422, 'The body must be an object with a list under "inputs".')
    if unknown := given.keys() - {"inputs", "top_k", "filter"}:
        raise HTTPException(
            422, f'The body has the unknown key {min(unknown)[:60]!r}. It takes "inputs", "top_k" and "filter".'
        )
    top_k = given.get("top_k", DEFAULT_TOP_K)
    if type(top_k) not in (int, float) or not 1 <= top_k <= limits.TOP_K or top_k % 1:
        raise HTTPException(422, f'"top_k" must be a whole number from 1 to the limit of {limits.TOP_K}.')
    if len(inputs) > limits.REQUEST_ITEMS:
        raise HTTPException(413, f"There are more inputs than the limit of {limits.REQUEST_ITEMS:,} a request.")
    for number, item in enumerate(inputs, 1):
        if not isinstance(item, str):
            _check(item, number, _DEEPEST)
    if not isinstance(given.get("filter"), dict | None):
        raise HTTPException(422, '"filter" must be an object of fields and their values.')
    return inputs, int(top_k), given.get("filter")


def _check(value: Any, number: int, depth: int) -> None:
    """A result repeats its input, so that must be something JSON can hold."""
    if depth < 0 or (isinstance(value, float) and not math.isfinite(value)):
        raise HTTPException(
            422, f"item {number}: nested more than {_DEEPEST} deep, or holds a number that is not finite."
        )
    for part in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        if not isinstance(part, str):
            _check(part, number, depth - 1)
