"""The notebooks and starter files, which a wheel carries inside the package and a checkout keeps beside it."""

from pathlib import Path

from .errors import unknown

PACKAGE = Path(__file__).parent
_HOME = PACKAGE if (PACKAGE / "notebooks").is_dir() else PACKAGE.parents[1]
NOTEBOOKS = _HOME / "notebooks"


def examples() -> dict[str, Path]:
    """The starter files that describe populations."""
    return {path.stem: path for path in sorted((_HOME / "examples").iterdir()) if path.suffix in (".csv", ".toml")}


def starters() -> dict[str, Path]:
    return examples() | {"lesson": _HOME / "examples" / "lesson.py"}


def example(name: str) -> Path:
    """A starter file, named with or without its extension."""
    for path in starters().values():
        if name.casefold() in (path.stem, path.name):
            return path
    raise unknown("example", name, starters())
