"""The fixtures of every frozen release, as arguments for tests."""

import gzip
import json
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))
assert RELEASES, "no release is frozen"
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def load(release, name):
    (path,) = release.glob(f"{name}.json*")
    return json.loads(gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())


def each(entries):
    """Run a test as (release, name, frozen) for each item of the dictionary `entries(release)`."""
    return pytest.mark.parametrize(
        ("release", "name", "frozen"),
        [
            pytest.param(release, name, frozen, id=f"{release.name}-{name}")
            for release in RELEASES
            for name, frozen in entries(release).items()
        ],
    )
