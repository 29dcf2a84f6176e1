"""Turn the expressions of Open-PSA's basic events into models."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from xml.etree.ElementTree import Element

from survsig.errors import InputError
from survsig.io.fault_trees.open_psa_names import Definition, Names, content, truth
from survsig.io.fault_trees.parsed_tree import EventModel, parsed_number, probability_model, rate_model
from survsig.util.limits import NESTING

_ARITHMETIC: dict[str, Callable[[Fraction, Fraction], Fraction]] = {
    "add": operator.add, "sub": operator.sub, "mul": operator.mul, "div": operator.truediv, "min": min, "max": max,
}  # fmt: skip
_ARGUMENTS = {"exponential": 2, "Weibull": 4, "neg": 1}
_UNITS = ("", "bool", "int", "float", "demands", "hours", "years", "fit")
_TIME = "system-mission-time"
_LONGEST_DENOMINATOR = 10**400


class Expressions:
    def __init__(self, parameters: Names) -> None:
        self._parameters = parameters
        self._values: dict[Element, Fraction] = {}
        self.time_unit: str | None = None

    def model(self, event: Definition) -> EventModel | InputError | None:
        """A refusal is handed back, since the structure may be wanted without the models."""
        try:
            return self._model(*self._resolved(event.body(), event), event.owner) if content(event.element) else None
        except InputError as error:
            return error

    def _model(self, element: Element, scope: Definition, owner: str) -> EventModel:
        if element.tag in ("exponential", "Weibull"):
            *arguments, time = self._arguments(element, scope)
            if self._resolved(time, scope)[0].tag == _TIME:
                return _lifetime([self._number(argument, scope, 0) for argument in arguments], owner)
        return probability_model(self._number(element, scope, 0), owner)

    def _resolved(self, element: Element, scope: Definition) -> tuple[Element, Definition]:
        """Past any chain of parameters."""
        for _ in range(NESTING):
            self._note_unit(element, scope)
            if element.tag != "parameter":
                return element, scope
            scope = self._parameters.find(element, scope)
            self._note_unit(scope.element, scope)
            element = scope.body()
        raise InputError(f"{scope.owner} depends on itself: break the cycle")

    def _note_unit(self, element: Element, scope: Definition) -> None:
        unit = element.get("unit", "").removesuffix("-1")
        if unit not in _UNITS:
            raise InputError(
                f"{scope.owner} has the unit {unit!r:.40}, which Open-PSA does not know: use hours or years"
            )
        if unit == "fit" or (unit in ("hours", "years") and self.time_unit not in (None, unit)):
            mixed = f"{unit} beside {self.time_unit}" if unit != "fit" else "the unit fit"
            raise InputError(f"{scope.owner} uses {mixed}, and units are not converted: give all times in one unit")
        self.time_unit = unit if unit in ("hours", "years") else self.time_unit

    def _arguments(self, element: Element, scope: Definition) -> list[Element]:
        arguments, wanted = content(element), _ARGUMENTS.get(element.tag)
        if not arguments or wanted not in (None, len(arguments)):
            raise InputError(
                f"<{element.tag}> in {scope.owner} has {len(arguments)} arguments: give {wanted or 'some'}"
            )
        return arguments

    def _number(self, element: Element, scope: Definition, depth: int) -> Fraction:
        element, scope = self._resolved(element, scope)
        if depth > NESTING:
            raise InputError(f"{scope.owner} depends on itself, or nests more than {NESTING} deep: simplify it")
        if element not in self._values:
            try:
                exact = self._computed(element, scope, depth)
                # Long fractions gain nothing, and repeated products would make them huge.
                rounded = float(exact)
                self._values[element] = exact if exact.denominator < _LONGEST_DENOMINATOR else Fraction(rounded)
            except ArithmeticError:
                raise InputError(f"<{element.tag}> in {scope.owner} divides by zero or overflows: check it") from None
        return self._values[element]

    def _computed(self, element: Element, scope: Definition, depth: int) -> Fraction:
        kind = element.tag
        if kind in ("float", "int"):
            return parsed_number(element.get("value"), f"the value in {scope.owner}")
        if kind in ("bool", "constant"):
            return Fraction(truth(element, scope.owner))
        if kind not in (*_ARITHMETIC, *_ARGUMENTS):
            place = " except as the time of an event's own <exponential> or <Weibull>" if kind == _TIME else ""
            raise InputError(
                f"<{kind}> in {scope.owner} is not supported{place}: give a probability, <exponential> or <Weibull>"
            )
        numbers = [self._number(argument, scope, depth + 1) for argument in self._arguments(element, scope)]
        if kind in _ARITHMETIC:
            return reduce(_ARITHMETIC[kind], numbers)
        if kind == "neg":
            return -numbers[0]
        _lifetime(numbers[:-1], scope.owner)
        if numbers[-1] < 0:
            raise InputError(f"<{kind}> in {scope.owner} has a negative time: times are counted from 0")
        if kind == "exponential":
            return Fraction(-math.expm1(-numbers[0] * numbers[1]))
        scale, shape, start, time = map(float, numbers)
        return Fraction(-math.expm1(-((max(time - start, 0) / scale) ** shape)))


def _lifetime(numbers: list[Fraction], owner: str) -> EventModel:
    if len(numbers) == 1:
        return rate_model(numbers[0], owner)
    scale, shape, start = numbers
    if min(scale, shape) <= 0 or start < 0:
        raise InputError(f"<Weibull> in {owner} needs a positive scale and shape, and a shift that is 0 or more")
    return EventModel("weibull", (shape, scale, start))
