"""The signature after components have changed their types."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from survsig.errors import InputError, suggestion
from survsig.signature.cells import all_states
from survsig.signature.derived import Pair, as_signature, derived
from survsig.signature.pooling import pooled
from survsig.signature.survival import SurvivalSignature
from survsig.structure.system import System
from survsig.util.names import as_name, by_name, one_or_many

_ROUNDING = 1e-12


def merge_types(signature: SurvivalSignature | System, groups: Mapping[Any, Any]) -> SurvivalSignature:
    """``groups`` maps each new type to the old ones that become it. Other types stay.

    >>> both_needed = SurvivalSignature(["a", "b"], [[0, 0], [0, 1]])
    >>> merge_types(both_needed, {"pump": ["a", "b"]}).values
    array([0., 0., 1.])
    """
    old = as_signature(signature, "the signature")
    if not isinstance(groups, Mapping):
        raise InputError(f"groups={groups!r:.60} must map each new type to old ones, as in {{'pump': ['a', 'b']}}")
    renamed: dict[str, str] = {}
    for new, members in by_name(groups, "type").items():
        for name in (_type_of(old, member) for member in one_or_many(members)):
            if renamed.setdefault(name, new) != new:
                raise InputError(f"the type {name!r} goes to both {renamed[name]!r} and {new!r}: list it under one")
    sizes = dict.fromkeys((renamed.get(name, name) for name in old.types), 0)
    for name, size in zip(old.types, old.sizes, strict=True):
        sizes[renamed.get(name, name)] += size
    targets = [list(sizes).index(renamed.get(name, name)) for name in old.types]
    return derived([old], lambda pairs: _both(pairs[0], targets, len(sizes)), sizes, old.is_monotone)


def change_type(
    signature: SurvivalSignature | System,
    old: Any,
    new: Any,
    *,
    if_working: SurvivalSignature | System | None = None,
    if_failed: SurvivalSignature | System | None = None,
) -> SurvivalSignature:
    """The signature after one component of the type ``old`` has become of the type ``new``, which may exist already.

    Which component it is shows in the signature of the others ``if_working`` or ``if_failed``. One of the two is
    enough if all counts are exact. Otherwise give both.

    >>> system = System.from_formula("s -- a -- b:c -- t")
    >>> change_type(system, "component", "better", if_failed=system.condition(failed="a")).values
    array([[0., 0.],
           [0., 1.],
           [0., 1.]])
    """
    whole = as_signature(signature, "the signature")
    axis = whole.types.index(_type_of(whole, old))
    name = as_name(new, "the new type")
    if not whole.sizes[axis]:
        raise InputError(f"the type {whole.types[axis]!r} has no component to change")
    rest = {kind: size - (kind == whole.types[axis]) for kind, size in zip(whole.types, whole.sizes, strict=True)}
    given = {"if_failed": if_failed, "if_working": if_working}
    sides = {keyword: _aligned(side, rest, keyword) for keyword, side in given.items() if side is not None}
    if not sides:
        raise InputError("give the signature of the other components, if_working or if_failed: see System.condition")
    failed, working = (sides.get(key) or _other_side(whole, axis, sides, key == "if_working") for key in given)
    is_monotone = whole.is_monotone and failed.is_monotone and working.is_monotone
    _require_agreement(whole, _with_component(failed, working, whole.types[axis], is_monotone))
    return _with_component(failed, working, name, is_monotone)


def _type_of(signature: SurvivalSignature, given: Any) -> str:
    if (name := as_name(given, "a type")) not in signature.types:
        raise InputError(f"the signature has no type {name!r}: {suggestion(name, signature.types)}")
    return name


def _both(pair: Pair, targets: Sequence[int], axes: int) -> Pair:
    return pooled(pair[0], targets, axes), pooled(pair[1], targets, axes)


def _aligned(given: Any, sizes: dict[str, int], keyword: str) -> SurvivalSignature:
    side = as_signature(given, keyword)
    own = {name: size for name, size in zip(side.types, side.sizes, strict=True) if size}
    if own != {name: size for name, size in sizes.items() if size}:
        raise InputError(f"{keyword} has the components {own}, and the others are {sizes}: leave out just the one")
    targets = [list(sizes).index(name) if name in sizes else 0 for name in side.types]
    return derived([side], lambda pairs: _both(pairs[0], targets, len(sizes)), sizes, side.is_monotone)


def _other_side(
    whole: SurvivalSignature, axis: int, sides: dict[str, SurvivalSignature], if_working: bool
) -> SurvivalSignature:
    """By subtraction, which in floats would lose the small failure probabilities."""
    (known,) = sides.values()
    if not all(part.is_precise and part.pessimistic._counts is not None for part in (whole, known)):
        raise InputError("without exact counts, one side does not give the other: give both if_working and if_failed")
    states = np.moveaxis(whole.counts(), axis, 0)
    counts = np.moveaxis(known.counts(), axis, 0)
    # The cells of the whole hold the known side's counts, one cell up if that is the side where the component works.
    nothing = 0 * counts[:1]
    if if_working:
        left = (states - np.concatenate([counts, nothing]))[1:]
    else:
        left = (states - np.concatenate([nothing, counts]))[:-1]
    left = np.moveaxis(left, 0, axis)
    if ((left < 0) | (left > all_states(left.shape))).any():
        raise InputError(f"{next(iter(sides))} cannot be part of this signature: check that both are of one system")
    return SurvivalSignature._from_counts(known.types, left, known.method)


def _with_component(
    failed: SurvivalSignature, working: SurvivalSignature, name: str, is_monotone: bool
) -> SurvivalSignature:
    sizes = dict(zip(failed.types, failed.sizes, strict=True))
    sizes[name] = sizes.get(name, 0) + 1
    return derived([failed, working], partial(_stacked, list(sizes).index(name), len(sizes)), sizes, is_monotone)


def _stacked(axis: int, axes: int, sides: Sequence[Pair]) -> Pair:
    failure, values = (np.stack([side[state] for side in sides], axis=-1) for state in (0, 1))
    return _both((failure, values), [*range(failure.ndim - 1), axis], axes)


def _require_agreement(whole: SurvivalSignature, rebuilt: SurvivalSignature) -> None:
    for low, high in ((whole.pessimistic, rebuilt.optimistic), (rebuilt.pessimistic, whole.optimistic)):
        wrong = np.argwhere(low.values > high.values + _ROUNDING)
        if len(wrong):
            raise InputError(
                f"the signature at {wrong[0].tolist()} contradicts if_working and if_failed: "
                "check that all are of one system, and which is which"
            )
