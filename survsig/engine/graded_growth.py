"""Foresee that a diagram which is built in many steps will pass the budget, before the slow last ones that fit."""

from survsig.engine.job import Job
from survsig.engine.memory import format_size
from survsig.errors import TooLargeError

# Smaller steps are quick, and so are simply tried.
BYTES_WORTH_A_FORECAST = 150e6
_MOST_STEPS_AHEAD, _STEPS_BEHIND = 6, 3


class Growth:
    def __init__(self, steps: int, what: str, remedy: str, job: Job) -> None:
        self._steps, self._what, self._remedy, self._job = steps, what, remedy, job
        self._sizes: list[int] = []

    def after_step(self, size: int, need: float) -> None:
        """The diagram now has this size, in any unit, and a step with it takes ``need`` bytes."""
        self._sizes.append(max(size, 1))
        recent, left = self._sizes[-_STEPS_BEHIND - 1 :], self._steps - len(self._sizes)
        if need < BYTES_WORTH_A_FORECAST or len(recent) < _STEPS_BEHIND or left < 2:
            return
        rate = min(recent[-1] / recent[-2], (recent[-1] / recent[0]) ** (1 / (len(recent) - 1)))
        # Growth slows as a diagram fills, and may turn, so only the first few steps are counted on.
        if rate > 1 and not self._job.allows(forecast := need * rate ** min(left / 4, _MOST_STEPS_AHEAD)):
            raise TooLargeError(
                f"{self._what} grows {rate:.1f} times in a step, with {left} to go, and would need about "
                f"{format_size(forecast)} or more, over the memory budget of {format_size(self._job.budget)}: "
                f"raise it with memory= (--memory), or {self._remedy}"
            )
