"""What the user has said about how to read a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Options:
    """Each is the command's option of that name. `columns` gives the heading for each role."""

    transpose: bool = False
    fecundity: str | None = None
    read_as: str | None = None
    range: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    missing: str | None = None
    offspring: str | None = None
    census: str | None = None
