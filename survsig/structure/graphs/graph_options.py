"""What the user has said about a graph, beyond the graph itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from survsig.errors import InputError
from survsig.util.names import as_name, one_or_many

BOTH_ENDS = ("merge", "keep")


@dataclass(frozen=True)
class GraphOptions:
    """The keywords of `System.from_graph` and `System.from_efficiency` that bear on how the graph is read."""

    failing: str = "links"
    types: Any = None
    lengths: str | None = None
    directed: bool | None = None
    ends: Sequence[Any] | None = None
    both_ends: str | None = None
    simplify: bool | None = None
    out_of_service: Mapping[Any, Any] | None = None
    ignore: Any = None

    def __post_init__(self) -> None:
        for keyword, value in (("directed", self.directed), ("simplify", self.simplify)):
            if value not in (None, True, False):
                raise InputError(f"{keyword}={value!r} must be True or False")
        if self.both_ends not in (None, *BOTH_ENDS):
            raise InputError(f"both_ends={self.both_ends!r} must be 'merge' or 'keep'")
        if self.simplify and self.both_ends == "keep":
            raise InputError("simplify=True merges the links that both_ends='keep' keeps: give one of the two")
        if self.out_of_service is not None and not isinstance(self.out_of_service, Mapping):
            raise InputError(
                f"out_of_service={self.out_of_service!r:.60} must map a column to the values that mean so, "
                "as in {'status': 'open'}"
            )

    @property
    def links_fail(self) -> bool:
        return self.failing != "nodes"

    @property
    def type_column(self) -> str | None:
        return self.types if isinstance(self.types, str) else None

    @property
    def ignored(self) -> list[str]:
        return (
            [] if self.ignore is None else [as_name(name, "a column in ignore=") for name in one_or_many(self.ignore)]
        )
