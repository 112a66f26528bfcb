"""JSON, YAML and Python text, parsed so that every scalar is text: `1` and `"1"` are one vertex."""

import json

from diogenes.common.errors import InputError
from diogenes.common.jsontext import JSON_FIX, check_json
from diogenes.common.limits import MAX_EDGES
from diogenes.graphs.readers.listing import (
    Listing,
)
from diogenes.graphs.readers.literal import parse_literal
from diogenes.graphs.readers.nodelink import data_listing
from diogenes.graphs.readers.values import (
    DataError,
    members,
)


def read_json(text: str) -> Listing:
    _refuse_too_many_items(text)
    check_json(text)
    try:
        data = json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=members
        )
    except json.JSONDecodeError as error:
        try:
            data = parse_literal(text)  # it starts as JSON does
        except InputError as other:
            if "..." in other.cause:
                raise
            raise InputError(f"not valid JSON: {error.msg}", JSON_FIX, line=error.lineno) from None
    return _writable(data_listing(data))


def read_python(text: str) -> Listing:
    return _writable(data_listing(parse_literal(text)))


def _writable(listing: Listing) -> Listing:
    try:
        "".join([*listing.names, *(listing.ports.names if listing.ports else ())]).encode()
    except UnicodeEncodeError:
        raise InputError("a name holds half of a \\u surrogate pair", "remove it") from None
    return listing


def read_yaml(text: str) -> Listing:
    from diogenes.common.yamltext import load_yaml

    _refuse_too_many_items(text)
    document = load_yaml(text)
    try:
        return data_listing(document.data)
    except DataError as error:
        raise InputError(error.cause, error.fix, line=document.line(error.path)) from None


def _refuse_too_many_items(text: str) -> None:
    """The parsers build the whole document, so its size is judged beforehand."""
    if max(text.count("[") + text.count("{"), text.count("- "), text.count(",") // 4) > MAX_EDGES:
        cause = f"the document has more than the limit of {MAX_EDGES:,} items"
        raise InputError(cause, "use a smaller graph, or an edge list")
