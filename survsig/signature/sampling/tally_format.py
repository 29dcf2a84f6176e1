"""The stored form of replications. docs/files.md describes it; a change needs a new version and a migration."""

import re
from typing import Any

import numpy as np

from survsig.engine.counting.counting import require_table
from survsig.engine.runtime.job import Job
from survsig.engine.sampling.grid import Grid, Steps
from survsig.engine.sampling.tally import Tally
from survsig.errors import InputError
from survsig.signature.json_format import flag, listed

_MOST_SAMPLES = 2**53


def to_fields(tally: Tally, is_monotone: bool, seed: int | None, fingerprint: str | None) -> dict[str, Any]:
    return {
        "monotone": is_monotone,
        "samples": tally.samples,
        "seed": None if seed is None else str(seed),
        "fingerprint": fingerprint,
        "total": _entries(tally.total),
        "replications": _entries(tally.kept),
    }


def _entries(steps: Steps) -> dict[str, list[int]]:
    return {"ends": steps.indptr[1:].tolist(), "cells": steps.indices.tolist(), "amounts": steps.data.tolist()}


def from_fields(shape: list[int], fields: dict[str, Any]) -> tuple[Tally, bool, int | None, str | None]:
    grid = Grid(tuple(length - 1 for length in shape))
    samples = fields.get("samples")
    seed = fields.get("seed")
    require_table(grid.sizes, Job())
    if type(samples) is not int or not 0 < samples <= _MOST_SAMPLES:
        raise InputError('"samples" must be a whole number, 1 or more')
    if seed is not None and not (isinstance(seed, str) and re.fullmatch("[0-9]{1,4000}", seed)):
        raise InputError('"seed" must be a whole number written as text, or null')
    total = _steps(grid, fields, "total", 2 * samples)
    kept = _steps(grid, fields, "replications", 2)
    if total.shape[0] != 1 or kept.shape[0] > samples:
        raise InputError('"total" must have one row, and "replications" no more than "samples"')
    if kept.shape[0] == samples and (Tally.of(grid, kept).total - total).nnz:
        raise InputError('"total" is not the sum of the "replications": the file is damaged')
    tally = Tally(grid, samples, total, kept)
    return tally, flag(fields, "monotone"), None if seed is None else int(seed), fields.get("fingerprint")


def _steps(grid: Grid, fields: dict[str, Any], key: str, largest: int) -> Steps:
    entries = fields[key] if isinstance(fields.get(key), dict) else {}
    ends = listed(entries, "ends", (int,))
    cells = listed(entries, "cells", (int,))
    amounts = listed(entries, "amounts", (int,), len(cells))
    is_in_range = all(0 <= cell < grid.cells for cell in cells) and all(abs(step) <= largest for step in amounts)
    bounds = [0, *ends]
    if not is_in_range or bounds != sorted(bounds) or bounds[-1] != len(cells):
        raise InputError(f'"{key}" has an entry that is out of range: the file is damaged')
    return grid.steps(np.array(amounts), np.array(cells), ends)
