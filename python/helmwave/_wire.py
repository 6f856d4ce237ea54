"""The frames of the protocol in docs/python.md: JSON, with arrays carried as raw bytes after it."""

import io
import json
import struct
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

GREETING = b"helmwave stdio 1\n"
MOST_BYTES = 2**32

_TYPES = {"f32": "<f4", "f64": "<f8", "i32": "<i4"}
_TAGS = {code: tag for tag, code in _TYPES.items()}
_LENGTHS = struct.Struct("<QI")

Frame = list[bytes | memoryview]


@dataclass(frozen=True)
class Raw:
    """Marks a flat, contiguous array that travels as bytes. It is not copied."""

    array: NDArray[Any]


def _padding(size: int) -> int:
    return -size % 8


def encode(message: object) -> Frame:
    arrays: Frame = []

    def tag(raw: Raw) -> dict[str, object]:
        offset = sum(map(len, arrays))
        arrays.extend([raw.array.view(np.uint8).data, bytes(_padding(raw.array.nbytes))])
        return {"$array": _TAGS[raw.array.dtype.str], "offset": offset, "length": raw.array.size}

    text = json.dumps(message, default=tag, allow_nan=False).encode()
    padded = text + bytes(_padding(4 + len(text)))
    size = 4 + len(padded) + sum(map(len, arrays))
    if size > MOST_BYTES:
        raise InputError(f"The arrays of this call take {size / 2**30:.1f} GiB, and the limit is 4. Give a file.")
    return [_LENGTHS.pack(size, len(text)) + padded, *arrays]


def write(stream: io.FileIO, frame: Frame) -> None:
    for part in frame:
        left = memoryview(part)
        while left:
            left = left[stream.write(left) :]


def _fill(stream: io.FileIO, left: memoryview) -> None:
    while left:
        count = stream.readinto(left)
        if not count:
            raise EOFError
        left = left[count:]


def _take(stream: io.FileIO, size: int) -> bytearray:
    content = bytearray(size)
    _fill(stream, memoryview(content))
    return content


def read(stream: io.FileIO) -> Any:
    """Reads one message, each array straight into its own memory. Raises EOFError where the stream ends."""
    arrays: list[tuple[int, NDArray[Any]]] = []

    def untag(value: dict[str, Any]) -> Any:
        if "$array" not in value:
            return value
        arrays.append((value["offset"], np.empty(value["length"], _TYPES[value["$array"]])))
        return arrays[-1][1]

    _, length = _LENGTHS.unpack(_take(stream, _LENGTHS.size))
    message = json.loads(_take(stream, length + _padding(4 + length))[:length], object_hook=untag)
    for _, array in sorted(arrays, key=lambda entry: entry[0]):
        _fill(stream, array.view(np.uint8).data)
        _take(stream, _padding(array.nbytes))
    return message
