"""The three steps of a private evaluation (Aslett, 2016). docs/private.md says what each party can learn.

Each cell of the signature is one ciphertext. Its slots hold the cell's lower value once for each time, then its upper
value likewise, then a witness, and then ones. The ones pass through the same sums, and so measure the error at the end.
The witness is 1 for a system that is not monotone, and an imprecise model wipes it out.
"""

import math
import secrets
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from survsig.analysis.band import Band
from survsig.analysis.binary import BinaryStructure, Structure
from survsig.components.model import Model
from survsig.components.models import as_model, require_unrestored
from survsig.engine.runtime.job import Job
from survsig.engine.runtime.memory import format_size
from survsig.errors import InputError, TooLargeError, listing, suggestion
from survsig.private import archive
from survsig.private.cipher import Keys, parameters_for
from survsig.signature.pooled_systems import refuse_sampled
from survsig.util.arrays import Floats
from survsig.util.checks import checked_times
from survsig.util.files import PathLike, as_path
from survsig.util.names import by_name

_LEAST_CHECKS = 1024
_MOST_FILE_BYTES = 20e9
# The largest error among the checks, times this, bounds that of any other slot: the tails are exponential.
_MARGIN = 4
_WORST_ERROR = 1e-6


def private_start(structure: Structure, times: Any, *, key: PathLike, output: PathLike) -> None:
    """The designer's first step: write a new secret ``key`` to keep, and the encrypted signature to pass on."""
    refuse_sampled(structure, "private evaluation")
    binary = BinaryStructure(structure, Job())
    checked = checked_times(times)
    if not len(checked) or np.isinf(checked).any():
        raise InputError("times must be one or more finite times")
    waiting = {name: size for name, size in zip(binary.types, binary.sizes, strict=True) if size}
    parameters = parameters_for(len(waiting), 2 * len(checked) + max([_LEAST_CHECKS, *binary.sizes]) + 2)
    cells = math.prod(size + 1 for size in binary.sizes)
    if (size := cells * parameters.ciphertext_bytes) > _MOST_FILE_BYTES:
        raise TooLargeError(
            f"the encrypted signature of {cells:,} cells would take {format_size(size)}: use fewer types"
        )
    if as_path(key).exists():
        raise InputError(f"{key} exists, and a key is never overwritten: choose another name")
    if as_path(key).resolve() == as_path(output).resolve():
        raise InputError(f"{key} cannot be both the secret key and the file to pass on: give two names")
    archive.require_room(key, 0)
    archive.require_room(output, size)
    ends = np.array([binary.tables(upper)[1].ravel() for upper in (False, True)]).T
    keys = Keys.new(parameters)
    description = archive.Description(secrets.token_hex(16), checked.tolist(), parameters.slots, waiting)
    checks = np.append(not binary.is_monotone, np.ones(parameters.slots - 2 * len(checked) - 1))
    ciphertexts = (keys.encrypt(np.append(own.repeat(len(checked)), checks)) for own in ends)
    archive.write(key, archive.KEY, replace(description, monotone=binary.is_monotone), keys.to_bytes(secret=True))
    try:
        tracked = binary.job.track(ciphertexts, cells, "Encrypting")
        archive.write(output, archive.MESSAGE, description, keys.to_bytes(secret=False), tracked)
    except BaseException:
        as_path(key).unlink()  # it opens nothing, and would block the next try
        raise


def private_times(message: PathLike) -> Floats:
    """The times at which the file ``message`` asks for the curve. The more there are, the more it gives away."""
    with archive.opened(message, archive.MESSAGE) as source:
        return np.array(source.description.times)


def request_text(message: PathLike) -> str:
    """All the times, for a manufacturer to read before it passes anything on."""
    times = private_times(message)
    shown = " ".join(_as_written(times))
    return (
        f"{message} asks for {len(times):,} {'time' if len(times) == 1 else 'times'}: {shown}\n"
        "The designer will see the curve at these times. A few can give a model's parameters away, and many the "
        "failure times of its test data. Pass your file on only if you accept that."
    )


def _as_written(times: Floats) -> list[str]:
    """Without the noise of arithmetic in the last digits, unless different times would then look alike."""
    rounded = [np.format_float_positional(time, precision=15, fractional=False, trim="-") for time in times]
    if len(set(rounded)) == len(set(times)):
        return rounded
    return [np.format_float_positional(time, trim="-") for time in times]


def private_contribute(message: PathLike, models: Mapping[Any, Any], *, output: PathLike) -> tuple[str, ...]:
    """A manufacturer's step: sum over its own types, and write the file to pass on. Returns the types still waiting.

    While any are, that file must not reach the designer, who could read this manufacturer's curves from it.
    The times asked for are first shown on the standard error; `private_times` returns them.
    """
    if not isinstance(models, Mapping) or not models:
        raise InputError(f"models={models!r:.60} must map each of this manufacturer's types to its model")
    with archive.opened(message, archive.MESSAGE) as source:
        before = source.description
        named = by_name(models, "model")
        for name in named:
            if name not in before.waiting:
                raise InputError(f"{message} does not wait for the type {name!r}: {suggestion(name, before.waiting)}")
        print(request_text(message), file=sys.stderr)
        weights = [_weights(as_model(model, f"the model of {name!r}"), name, before) for name, model in named.items()]
        after = replace(before, waiting={name: size for name, size in before.waiting.items() if name not in named})
        cells = np.arange(math.prod(size + 1 for size in before.waiting.values()))
        # A row for each cell that remains, with this manufacturer's axes last.
        axes = [list(before.waiting).index(name) for name in (*after.waiting, *named)]
        rows = cells.reshape([size + 1 for size in before.waiting.values()]).transpose(axes)
        rows = rows.reshape(math.prod(size + 1 for size in after.waiting.values()), -1)
        archive.require_room(output, len(rows) * len(source.read(0)), [message])
        keys = Keys.from_bytes(source.read("key"))
        sums = (_summed(keys, map(source.read, row), weights) for row in rows)
        tracked = Job().track(sums, len(rows), "Summing")
        archive.write(output, archive.MESSAGE, after, keys.to_bytes(secret=False), tracked)
    return tuple(after.waiting)


def private_finish(message: PathLike, *, key: PathLike) -> Band:
    """The designer's last step: decrypt the curve. Its bounds are widened by the error of the encrypted sums."""
    with archive.opened(key, archive.KEY) as secret, archive.opened(message, archive.MESSAGE) as source:
        own = secret.description
        given = source.description
        if (own.run, own.times) != (given.run, given.times):
            raise InputError(f"{message} does not belong to the run of {key}: give the key that was made with it")
        if given.waiting:
            raise InputError(f"{message} still waits for {listing(given.waiting)}: it must go to their manufacturers")
        slots = Keys.from_bytes(secret.read("key")).decrypt(source.read(0))
    # The library rescales by primes that are only near its scale, which multiplies all slots alike.
    factor = slots[2 * len(own.times) + 1 :].mean()
    ends, witness, checks = np.split(slots / factor, [2 * len(own.times), 2 * len(own.times) + 1])
    error = 10 ** np.ceil(np.log10(_MARGIN * np.abs(checks - 1).max()))
    if not (error <= _WORST_ERROR and abs(factor - 1) < 1e-3 and (np.abs(ends - 0.5) <= 0.5 + error).all()):
        raise InputError(f"{message} does not decrypt to probabilities: a step went wrong, so start again")
    lower, upper = ends.reshape(2, -1)
    if not own.monotone and witness[0] < 0.5:
        raise InputError("a repair can fail this system, so the ends of an imprecise model give it no bounds")
    # Rounded outwards, since the raw noise of a decryption tells about the secret key.
    lower = (np.floor(lower / error - 1) * error).clip(0, 1)
    upper = (np.ceil(upper / error + 1) * error).clip(0, 1)
    return Band(np.array(own.times), np.round([[1 - lower, lower], [1 - upper, upper]], 15))


def _weights(model: Model, name: str, description: archive.Description) -> Floats:
    """``[working, slot]``. Each check has all its weight on one count, which gives the most noise."""
    require_unrestored(model, f"the model of {name!r}", "a private evaluation")
    size = description.waiting[name]
    times = np.array(description.times)
    distributions = [model._extreme_count_distributions(times, size, upper) for upper in (False, True)]
    if any((own.low < own.high).any() for own in distributions):
        raise InputError(
            f"which member of the model of {name!r} is the worst depends on the structure, which is secret: "
            "give the set of priors one strength"
        )
    checks = np.arange(description.slots - 2 * len(times)) % (size + 1) == np.arange(size + 1)[:, None]
    checks[0, 0] = model._is_precise  # the witness
    return np.hstack([*(own.at(size).T for own in distributions), checks])


def _summed(keys: Keys, ciphertexts: Iterator[bytes], weights: list[Floats]) -> bytes:
    """Over several axes, the first slowest, with few ciphertexts in memory."""
    if not weights:
        return next(ciphertexts)
    terms: Iterable[bytes] = (_summed(keys, ciphertexts, weights[1:]) for _ in weights[0])
    return keys.weighted_sum(terms, weights[0])
