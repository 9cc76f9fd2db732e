"""A reader for the data in R's `save` files. It builds plain containers and never evaluates anything."""

import bz2
import gzip
import io
import lzma
import math
import struct
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .. import limits
from ..errors import InputError
from ..maths import Array

_OPENERS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}
_INTEGER = struct.Struct(">i").unpack_from
_MISSING_INTEGER = -(2**31)
# R's type codes.
_SYMBOL, _PAIRS, _CHARACTERS, _LOGICAL, _INTEGERS, _REALS, _STRINGS, _LIST, _S4 = (1, 2, 9, 10, 13, 14, 16, 19, 25)
_ENVIRONMENT, _COMPACT, _REFERENCE = 4, 238, 255
_EMPTY = {241, 242, 251, 252, 253, 254}  # NULL and R's standard environments.
# Roughly the bytes that Python needs for each, which may be fifty times what the file does.
_ITEM_BYTES, _CONTAINER_BYTES, _ARRAY_BYTES = 72, 190, 280


class RObject(NamedTuple):
    """Numbers as a float array with NaN for NA, or a list. An S4 object's slots are its attributes."""

    value: Any
    attributes: dict[str, Any]

    def named(self) -> dict[str, Any]:
        names = self.attributes["names"].value
        if not isinstance(names, list) or not isinstance(self.value, list):
            raise TypeError
        return dict(zip(names, self.value, strict=True))


def load(content: bytes) -> dict[str, Any]:
    """The objects of an .RData file, by name."""
    try:
        if opener := _OPENERS.get(content[:2]):
            content = opener(io.BytesIO(content)).read(limits.UNPACKED_BYTES + 1)
            limits.require(len(content), limits.UNPACKED_BYTES, "unpacked bytes", "Save a subset.")
        if content[:7] not in (b"RDX2\nX\n", b"RDX3\nX\n"):
            raise InputError("this is not a binary .RData file. Write it in R with save().")
        return _Stream(content).attributes()
    except InputError:
        raise
    except (
        *(OSError, EOFError, zlib.error, lzma.LZMAError, struct.error),
        *(ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError),
    ):
        raise InputError("the .RData file is damaged or cut short. Download or save it again.") from None


class _Stream:
    def __init__(self, content: bytes) -> None:
        self.content, self.position = content, 19
        self.references: list[Any] = []
        self.spend = limits.Tally(limits.R_OBJECT_BYTES, "bytes of R objects in memory", "Save a subset.").add
        if content[3:4] == b"3":
            self.take(self.integer())  # The name of the writer's encoding.

    def integer(self) -> int:
        self.position += 4
        return _INTEGER(self.content, self.position - 4)[0]

    def length(self, item_bytes: int) -> int:
        """A vector's length, which the rest of the file must be able to hold."""
        count = self.integer()
        if not 0 <= count * item_bytes <= len(self.content) - self.position:
            raise EOFError
        return count

    def take(self, count: int) -> bytes:
        if not 0 <= count <= len(self.content) - self.position:
            raise EOFError
        self.position += count
        return self.content[self.position - count : self.position]

    def numbers(self, layout: str, item_bytes: int) -> Array:
        count = self.length(item_bytes)
        self.spend(_ARRAY_BYTES + 8 * count)
        stored = np.frombuffer(self.content, layout, count, self.position)
        self.position += item_bytes * count
        # A plain NaN for NA, since R's own would signal in later arithmetic.
        return np.where(np.isnan(stored) if item_bytes == 8 else stored == _MISSING_INTEGER, np.nan, stored)

    def read(self) -> Any:
        flags = self.integer()
        kind, has_attributes = flags & 0xFF, flags & 0x200
        value: Any
        if kind == _CHARACTERS:
            length = self.integer()
            if length == -1:
                return None
            raw = self.take(length)
            self.spend(length if raw.isascii() else 4 * length + 32)
            return _text(raw)
        if kind == _REFERENCE:
            return self.references[(flags >> 8 or self.integer()) - 1]
        if kind == _PAIRS:
            return self.pairs(flags)
        if kind in _EMPTY:
            return []
        if kind == _SYMBOL:
            self.spend(_ITEM_BYTES)
            # Only names can be referred to again, so no vector or list is ever shared and counted just once.
            if not isinstance(name := self.read(), str):
                raise TypeError
            self.references.append(name)
            return name
        if kind == _COMPACT:
            return self.compact()
        if kind == _ENVIRONMENT:
            self.spend(_CONTAINER_BYTES + 4 * _ITEM_BYTES)
            self.references.append(None)
            self.integer()
            return [self.read() for _ in range(4)]
        if kind == _REALS:
            value = self.numbers(">f8", 8)
        elif kind in (_INTEGERS, _LOGICAL):
            value = self.numbers(">i4", 4)
        elif kind in (_STRINGS, _LIST):
            count = self.length(4)
            self.spend(_CONTAINER_BYTES + _ITEM_BYTES * count)
            value = [self.read() for _ in range(count)]
        elif kind == _S4:
            self.spend(_CONTAINER_BYTES)
            value = None
        else:
            raise InputError("the file holds R code or other objects that are not data. Save the database alone.")
        return RObject(value, self.attributes() if has_attributes else {})

    def attributes(self) -> dict[str, Any]:
        if not isinstance(pairs := self.read(), list):
            raise TypeError
        return dict(pairs)

    def pairs(self, flags: int) -> list[tuple[Any, Any]]:
        pairs = []
        while flags & 0xFF == _PAIRS:
            self.spend(2 * _ITEM_BYTES)
            if flags & 0x200:
                self.read()
            pairs.append((self.read() if flags & 0x400 else None, self.read()))
            flags = self.integer()
        return pairs

    def compact(self) -> RObject:
        """R's compact forms: a sequence, numbers waiting to become text, or a wrapped vector."""
        name = self.read()[0][1]
        flags = self.integer()
        self.position -= 4
        if flags & 0xFF == _PAIRS:  # The vector, then a detail of storage that we do not need.
            self.integer()
            state, _ = self.read(), self.read()
        else:
            state = self.read()
        value = state.value
        if name.startswith("compact_"):
            count, first, step = int(value[0]), float(value[1]), float(value[2])
            if count < 0 or abs(step) != 1:
                raise ValueError
            self.spend(8 * count)
            value = np.arange(count, dtype=float)
            value *= step
            value += first
        elif name == "deferred_string":
            self.spend((_ITEM_BYTES + 24) * len(value))
            value = [None if math.isnan(number) else f"{number:.15g}" for number in value]
        return RObject(value, self.attributes())


def _text(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace")
