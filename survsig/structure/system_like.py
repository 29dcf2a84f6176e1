"""Structures that are one binary system in another form, and so go wherever a System does."""

from typing import Any

from survsig.structure.system import System


class SystemLike:
    def _as_system(self, models: Any) -> tuple[System, Any]:
        """With the models to use, given those that the user gave, if any."""
        raise NotImplementedError


def plain(structure: Any, models: Any = None) -> tuple[Any, Any]:
    """Such a structure as its System, with its models. Anything else is left as it is."""
    return structure._as_system(models) if isinstance(structure, SystemLike) else (structure, models)
