"""The signature of a system of modules, from theirs alone.

The modules share no component. Types with one name are one type.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from survsig.engine.bdd.diagram import BDD, FAILS, WORKS
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.signature.derived import Pair, as_signature, derived
from survsig.signature.pooling import pooled, product
from survsig.signature.survival import SurvivalSignature
from survsig.structure.blocks import parallel, series
from survsig.structure.system import System
from survsig.util.arrays import Cells
from survsig.util.names import is_collection


def compose(system: System, modules: Mapping[Any, SurvivalSignature | System]) -> SurvivalSignature:
    """The signature of ``system`` with each named component replaced by a module. The others keep their types.

    Modules with bounds give bounds, and need a monotone system.

    >>> pair = SurvivalSignature(["pump"], [0, 1, 1])
    >>> whole = compose(System.from_formula("s -- a -- b -- t"), {"a": pair, "b": pair})
    >>> [str(value) for value in whole.fractions()]
    ['0', '0', '2/3', '1', '1']
    """
    if not isinstance(system, System):
        raise InputError(f"compose needs a System of the modules, not a {type(system).__name__}: see its from_ methods")
    if not isinstance(modules, Mapping):
        raise InputError(f"modules={modules!r:.60} must map components of the system to their signatures")
    job = Job()
    given: dict[int, SurvivalSignature] = {}
    for reference, module in modules.items():
        for number in system._directory.find(reference):
            if number in given:
                raise InputError(f"{system.components[number]!r} is given two modules: give it one")
            given[number] = as_signature(module, f"the module {system.components[number]!r}")
    lone = {name: SurvivalSignature._from_counts([name], np.array([0, 1], object)) for name in system._type_names}
    parts = [given.get(number) or lone[system._type_names[kind]] for number, kind in enumerate(system._component_types)]
    harmful = system._harmful_component(job)
    bounded = [system.components[number] for number, module in given.items() if not module.is_precise]
    if harmful is not None and bounded:
        raise InputError(f"the bounds of {listing(bounded)} need a monotone system, and a repair can fail this one")
    sizes: Counter[str] = Counter()
    for part in parts:
        sizes.update(dict(zip(part.types, part.sizes, strict=True)))
    targets = [[list(sizes).index(name) for name in part.types] for part in parts]
    rule = partial(_through, system._diagram(job, reduced=True), targets, max(len(sizes), 1), job)
    is_monotone = harmful is None and all(part.is_monotone for part in parts)
    return derived(parts, rule, dict(sizes) or {system._type_names[0]: 0}, is_monotone)


def series_of(*modules: Any) -> SurvivalSignature:
    """The signature of these modules in series, each a signature or a System."""
    listed = _numbered(modules, "series_of")
    return compose(System.from_blocks(series(list(listed))), listed)


def parallel_of(*modules: Any) -> SurvivalSignature:
    """The signature of these modules in parallel, each a signature or a System."""
    listed = _numbered(modules, "parallel_of")
    return compose(System.from_blocks(parallel(list(listed))), listed)


def _numbered(modules: Sequence[Any], function: str) -> dict[int, Any]:
    listed = list(modules[0]) if len(modules) == 1 and is_collection(modules[0]) else modules
    if not listed:
        raise InputError(f"{function} has no module: give one or more signatures")
    return dict(enumerate(listed, 1))


def _through(diagram: BDD, targets: list[list[int]], axes: int, job: Job, parts: Sequence[Pair]) -> Pair:
    """One pass from the root, with a table for each node: the states of the modules so far that lead to it."""
    number_type = parts[0][0].dtype if parts else float
    layer: dict[int, Cells] = {diagram.root: np.ones([1] * axes, number_type)}
    for module, level in zip(diagram.order, diagram.levels, strict=True):
        outcomes = [pooled(table, targets[module], axes) for table in parts[module]]
        before = next(iter(layer.values()))
        cells = np.prod(np.add(before.shape, outcomes[0].shape) - 1, dtype=float)
        job.require(
            8 * cells * (3 * len(layer) + 2), f"composing on a diagram {len(layer):,} nodes wide", "use fewer types"
        )
        arriving: dict[int, Cells] = {}
        for node, table in layer.items():
            low, high = level[node].tolist()
            branches = [(low, sum(outcomes))] if low == high else [(low, outcomes[0]), (high, outcomes[1])]
            for child, outcome in branches:
                arriving[child] = arriving.get(child, 0) + product(table, np.asarray(outcome))
        layer = arriving
    nothing = np.zeros_like(next(iter(layer.values())))
    return layer.get(FAILS, nothing), layer.get(WORKS, nothing)
