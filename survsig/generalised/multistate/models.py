"""Models of components that have more than two states."""

import copy
import numbers
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from survsig.components.counts import drop
from survsig.components.markov import markov_chain, occupancy
from survsig.components.model import Model
from survsig.components.models import as_model, require_unrestored
from survsig.components.trials import Trials
from survsig.dependence.base import unwrapped
from survsig.errors import InputError, listing, suggestion
from survsig.util.arguments import by_number, labelled
from survsig.util.arrays import Floats
from survsig.util.checks import checked_times, flat_numbers
from survsig.util.names import by_name, is_collection, one_or_many

_ROUNDING = 1e-12


class StateModel:
    """The probability of each state of a component, from 0 (failed) up.

    ``StateModel([0.01, 0.09, 0.9])`` does not change with time, and a plain list means the same.
    """

    # Draws of fitted lives may cross, though the true ones cannot.
    _may_cross = False

    def __init__(self, probabilities: Any) -> None:
        fixed = _distribution(probabilities, "the probabilities of the states")
        self._states = len(fixed)
        self._depends_on_time = False
        self._may_improve = False
        self._over_time: Callable[[Floats], Floats] = partial(_constant, fixed)
        self._lives: Sequence[Model] = ()

    @classmethod
    def from_lifetimes(cls, lifetimes: Any) -> "StateModel":
        """From the distribution, or a `PBox`, of the time spent in state 1 or above, in 2 or above, and so on."""
        given = [lifetimes] if hasattr(lifetimes, "sf") else one_or_many(by_number(lifetimes, 1, "lifetimes"))
        lives = [as_model(own, f"the lifetime in state {state} or above") for state, own in enumerate(given, 1)]
        for life in lives:
            require_unrestored(life, repr(life), "a multi-state system")
        if shared := [life for life in lives if not life._is_independent]:
            raise InputError(
                f"{shared[0]!r:.60} says how many of a type work, and gives no one component a state of its own: "
                "give a distribution or a PBox for each state from 1 up"
            )
        if not lives:
            raise InputError(
                f"the lifetimes are {lifetimes!r:.60}: give a distribution or a PBox for each state from 1 up"
            )
        model = cls(np.eye(len(lives) + 1)[-1])
        model._lives = lives
        model._depends_on_time = any(life._depends_on_time for life in lives)
        return model

    @classmethod
    def from_rates(cls, rates: Any, start: Any = None) -> "StateModel":
        """A Markov chain that goes from state ``i`` to ``j`` at ``rates[i][j]``. It starts in the top state, or in
        each with the probabilities ``start``. The diagonal is 0, or that of a generator.

        >>> StateModel.from_rates([[0, 0, 0], [2, 0, 0], [0, 1, 0]]).probabilities(np.log(2))
        array([[0.25, 0.25, 0.5 ]])
        """
        if hasattr(rates, "iterrows"):
            rates = dict(rates.iterrows())
        listed = one_or_many(by_number(rates, 0, "rates"))
        what = "a row of the rates"
        rows = [flat_numbers(by_number(row, 0, what), what) for row in listed]
        is_square = all(len(row) == len(rows) for row in rows)
        if len(rows) < 2 or not is_square or not np.isfinite(rows).all():
            raise InputError(f"rates={rates!r:.60} must be a square matrix of finite rates, with a row for each state")
        diagonal = np.diagonal(rows)
        moves = np.array(rows) - np.diag(diagonal)
        if (moves < 0).any() or (diagonal.any() and not np.allclose(-diagonal, moves.sum(axis=1), 1e-9, 0)):
            raise InputError("rates must not be negative, and the diagonal must be 0 or make each row sum to 0")
        first = np.eye(len(rows))[-1] if start is None else _distribution(start, "start")
        if len(first) != len(rows):
            raise InputError(f"start has {len(first)} probabilities for {len(rows)} states: give one for each")
        model = cls(first)
        model._over_time = partial(occupancy, markov_chain(first, moves))
        model._depends_on_time = True
        model._may_improve = bool(np.triu(moves).any())
        return model

    def probabilities(self, times: Any) -> Floats:
        """``[time, state]``."""
        if not self._is_precise:
            raise InputError("this model is imprecise, and gives a state no single probability")
        return self._probabilities(checked_times(times), False).T

    @property
    def _is_precise(self) -> bool:
        return all(life._is_precise for life in self._lives)

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        """``[state, time]``, at worst or at best."""
        return _between(self._lives, times, upper, self._may_cross) if self._lives else self._over_time(times)

    def _in_trials(self, trials: Trials) -> "StateModel":
        """With each fit at its draws, on a clock that counts the trials."""
        drawn = copy.copy(self)
        drawn._lives = [life._in_trials(trials) for life in self._lives]
        drawn._may_cross = True
        drawn._over_time = lambda numbers: self._over_time(trials.times[numbers.astype(np.int64)])
        return drawn

    def __repr__(self) -> str:
        return f"<StateModel of {self._states} states>"


def state_models(models: Any, sizes: Mapping[str, int], states: Mapping[str, int]) -> dict[str, StateModel]:
    """For each type that has components."""
    if hasattr(models, "to_dict") and all(isinstance(label, str) for label in models.index):
        models = labelled(models)
    named = by_name(models, "model") if isinstance(models, Mapping) else dict.fromkeys(sizes, models)
    if unknown := [name for name in named if name not in sizes]:
        raise InputError(f"there is a model for {unknown[0]!r}, but no such type: {suggestion(unknown[0], sizes)}")
    if missing := [kind for kind, size in sizes.items() if size and kind not in named]:
        raise InputError(f"there is no model for the type {listing(missing)}: add it to the models")
    found = {}
    for kind in filter(sizes.__getitem__, sizes):
        try:
            found[kind] = _as_state_model(named[kind])
        except InputError as error:
            raise InputError(f"the model of {kind!r}: {error}") from None
        if found[kind]._states != states[kind]:
            raise InputError(
                f"the model of {kind!r} has {found[kind]._states} states and its components have {states[kind]}: "
                "give a probability for each state, or a StateModel"
            )
    return found


def has_state_models(models: Any, types: Sequence[str]) -> bool:
    """Whether any is given by its states, and not as the model of a binary component."""
    inner = unwrapped(models, types)[1]
    given = inner.values() if isinstance(inner, Mapping) else [inner]
    return any(isinstance(own, StateModel) or (is_collection(own) and not hasattr(own, "sf")) for own in given)


def _as_state_model(model: Any) -> StateModel:
    if isinstance(model, StateModel):
        return model
    if is_collection(model) and not hasattr(model, "sf"):
        model = by_number(model, 0, "it")
        if not all(isinstance(entry, numbers.Real) for entry in model):
            raise InputError("a list holds the probability of each state: see StateModel.from_lifetimes")
        return StateModel(model)
    return StateModel.from_lifetimes([model])


def _distribution(given: Any, what: str) -> Floats:
    probabilities = flat_numbers(by_number(given, 0, what), what)
    if len(probabilities) < 2 or not ((probabilities >= 0).all() and abs(probabilities.sum() - 1) <= 1e-9):
        raise InputError(f"{what} must be two or more that sum to 1, not {given!r:.60}")
    return probabilities / float(probabilities.sum())


def _constant(probabilities: Floats, times: Floats) -> Floats:
    return np.outer(probabilities, np.ones(len(times)))


def _between(lives: Sequence[Model], times: Floats, upper: bool, may_cross: bool) -> Floats:
    worst = np.array([life._probabilities(times, False) for life in lives])
    best = np.array([life._probabilities(times, True) for life in lives])
    # A state is at least as likely as any higher one is at worst, and no likelier than any lower one at best.
    worst[::-1, 0] = np.minimum.accumulate(worst[::-1, 0])
    worst[::-1, 1] = np.maximum.accumulate(worst[::-1, 1])
    best[:, 0] = np.maximum.accumulate(best[:, 0])
    best[:, 1] = np.minimum.accumulate(best[:, 1])
    for state, (most, least) in enumerate(zip(best, worst, strict=True), 1):
        if not may_cross and (wrong := drop(most, least) < -_ROUNDING * least.min(axis=0)).any():
            raise InputError(
                f"at time {times[wrong][0]:g} a component is likelier to be above state {state} than in it or above: "
                "list the lifetimes from state 1 up, and check that they do not cross"
            )
    levels = best if upper else worst
    middle_states = map(drop, levels, levels[1:])
    return np.array([levels[0, 0], *middle_states, levels[-1, 1]]).clip(min=0)
