"""See through duals and conditions, for the methods that work on a logic's own form and not on its diagram."""

from typing import NamedTuple

from survsig.structure.logic import Compiled, ConditionedLogic, DualLogic


class Unwrapped(NamedTuple):
    """The system is ``base`` with some components ``fixed``, or else the dual of that.

    ``numbers`` are those that the system's components have in ``base``.
    """

    base: Compiled
    numbers: list[int]
    fixed: dict[int, bool]
    is_dual: bool


def unwrapped(compiled: Compiled) -> Unwrapped:
    numbers = list(range(compiled.components))
    is_dual = False
    fixed: dict[int, bool] = {}
    while isinstance(logic := compiled.logic, DualLogic | ConditionedLogic):
        compiled = logic.original
        if isinstance(logic, DualLogic):
            fixed = {number: not works for number, works in fixed.items()}
            is_dual = not is_dual
        else:
            free = [number for number in range(compiled.components) if number not in logic.fixed]
            numbers = [free[number] for number in numbers]
            fixed = {**logic.fixed, **{free[number]: works for number, works in fixed.items()}}
    return Unwrapped(compiled, numbers, fixed, is_dual)
