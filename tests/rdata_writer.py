"""Small files in R's format, for tests and benchmarks."""

import gzip
import struct

import numpy as np


def _integers(*values):
    return struct.pack(f">{len(values)}i", *values)


def _text(text):
    return _integers(0x8009, len(text.encode())) + text.encode()


def _pairs(items):
    return b"".join(_integers(0x402, 1) + _text(name) + value for name, value in items.items()) + _integers(254)


def _vector(kind, count, body, attributes):
    return _integers(kind | 0x200 * bool(attributes), count) + body + (_pairs(attributes) if attributes else b"")


def _strings(texts):
    return _vector(16, len(texts), b"".join(map(_text, texts)), {})


def _list(items, **attributes):
    if isinstance(items, dict):
        items, attributes = list(items.values()), {"names": _strings(list(items)), **attributes}
    return _vector(19, len(items), b"".join(items), attributes)


def _matrix(matrix, *dimnames):
    attributes = {"dim": _vector(13, matrix.ndim, _integers(*matrix.shape), {})}
    if dimnames:
        attributes["dimnames"] = _list([_strings(names) if names else _integers(254) for names in dimnames])
    return _vector(14, matrix.size, matrix.astype(">f8").tobytes("F"), attributes)


def written(value):
    """A dict as a named list, an array as a matrix, a tuple as a vector. Bytes are already written."""
    if isinstance(value, dict):
        return _list({name: written(item) for name, item in value.items()})
    if isinstance(value, list):
        return _list([written(item) for item in value])
    if isinstance(value, tuple) and isinstance(value[0], str):
        return _strings(value)
    if isinstance(value, tuple):
        return _vector(14, len(value), np.array(value, ">f8").tobytes(), {})
    return _matrix(value) if isinstance(value, np.ndarray) else value


def frame(**columns):
    return _list({name: written(column) for name, column in columns.items()}, **{"class": _strings(["data.frame"])})


def workspace(**objects):
    return b"RDX2\nX\n" + _integers(2, 0x30600, 0x20300) + _pairs({k: written(one) for k, one in objects.items()})


def rds(value):
    return b"X\n" + _integers(2, 0x30600, 0x20300) + written(value)


def _s4(slots, kind):
    return _integers(0x10319) + _pairs({**slots, "class": _strings([kind])})


def _compact(name, state):
    return _integers(238, 2, 1) + _text(name) + _integers(254) + state + _integers(254)


def sequence(count):
    """1:count, as R stores it."""
    return _compact("compact_intseq", _vector(14, 3, struct.pack(">3d", count, 1, 1), {}))


def deferred(numbers):
    """as.character(numbers), as R stores it."""
    return _compact("deferred_string", _integers(2) + numbers + _vector(13, 1, _integers(0), {}))


def saved(body, name="x"):
    return gzip.compress(b"RDX2\nX\n" + _integers(2, 0x30600, 0x20300) + _pairs({name: body}), 1, mtime=0)


def bare_database(matrices, **columns):
    """A database with only matA, from objects that are already written."""
    parts = _list([_list({"matA": matrix}) for matrix in matrices])
    return saved(_list({"metadata": _list(columns), "matrixClass": _list([_list([])] * len(matrices)), "mat": parts}))


def database(records, s4=True, name="compadre"):
    """Each record is (species, stages, U, F, C)."""
    parts = [
        dict(zip(["matA", "matU", "matF", "matC"], map(_matrix, [np.sum(one[2:], axis=0), *one[2:]]), strict=True))
        for one in records
    ]
    classes = [_list({"MatrixClassAuthor": _strings(one[1])}) for one in records]
    metadata = {"SpeciesAccepted": _strings([one[0] for one in records])}
    if s4:
        matrices = [
            _s4({**part, "matrixClass": stages}, "CompadreMat") for part, stages in zip(parts, classes, strict=True)
        ]
        body = _s4({"data": _list({"mat": _list(matrices), **metadata})}, "CompadreDB")
    else:
        body = _list(
            {"metadata": _list(metadata), "matrixClass": _list(classes), "mat": _list([_list(part) for part in parts])}
        )
    return saved(body, name)
