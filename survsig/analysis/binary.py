"""A binary system or a signature, ready to be weighted by any models that suit it."""

from collections.abc import Sequence
from functools import cached_property

from survsig.analysis.contraction import averages
from survsig.components.counts import summing_to_one
from survsig.components.model import Model
from survsig.engine.bdd.symmetry import unlike_pair
from survsig.engine.probability.evaluate import BDDProbability
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, TooLargeError
from survsig.signature.exact import exact_signature
from survsig.signature.survival import SurvivalSignature
from survsig.structure.system import System
from survsig.util.arrays import Floats

Structure = SurvivalSignature | System


class BinaryStructure:
    """``system`` is None if only the signature is known."""

    def __init__(self, structure: Structure, job: Job) -> None:
        self.structure = structure
        self.job = job
        self.types, self.sizes = types_and_sizes(structure)
        self.system = structure if isinstance(structure, System) else None
        self.has_known_structure = isinstance(structure, System) or structure.is_precise
        self._symmetric_types: set[int] = set()

    @property
    def models(self) -> Sequence[Model]:
        """One for each type. Whoever sets them is told if one needs a symmetry that the structure lacks."""
        return self._models

    @models.setter
    def models(self, models: Sequence[Model]) -> None:
        for axis, model in enumerate(models):
            if (size := model._symmetric_size) and self.sizes[axis]:
                self._require_symmetry(axis, size)
        self._models = models

    def _require_symmetry(self, axis: int, size: int) -> None:
        """Components that are tested at different times differ, so their count is enough only in a symmetric system."""
        staggered = f"the tests of {self.types[axis]!r} are staggered"
        if size != self.sizes[axis]:
            raise InputError(
                f"{staggered} for {size} components, and the system has {self.sizes[axis]}: "
                "give a first test for each, or one for all"
            )
        if axis in self._symmetric_types:
            return
        # A System is asked on its diagram, as its signature may be out of reach.
        if self.system is not None or not self._is_decided_by_counts():
            remedy = "give each component a type of its own, with one first test"
            if self.system is None:
                raise InputError(
                    f"{staggered}, and this signature does not show that it is all one which of them work: "
                    f"give the System, or {remedy}"
                )
            members = [number for number, kind in enumerate(self.system._component_types) if kind == axis]
            if pair := unlike_pair(self.system._diagram(self.job), members):
                one, other = (self.system.components[number] for number in pair)
                raise InputError(
                    f"{staggered}, but {one!r} and {other!r} play different parts in the system, so it matters which "
                    f"is tested first: {remedy}, and enter any common cause as a further component"
                )
        self._symmetric_types.add(axis)

    def _is_decided_by_counts(self) -> bool:
        failure, values = self.tables(False)
        return self.has_known_structure and bool(((failure == 0) | (values == 0)).all())

    @property
    def given_signature(self) -> SurvivalSignature | None:
        """The structure, if it is a signature. Only such a one can have been sampled or learned."""
        return self.signature if self.system is None else None

    @cached_property
    def is_monotone(self) -> bool:
        if self.system is not None:
            return self.system._harmful_component(self.job) is None
        return self.signature.is_monotone

    def require_monotone(self, method: str) -> None:
        if not self.is_monotone and self.system is None and self.signature.method in ("sample", "bounds"):
            raise InputError(
                f"{method} needs a monotone system, and neither sampling nor bounds can show that this one is: "
                "describe it without negation, or pass monotone=True to from_function"
            )
        if not self.is_monotone:
            raise InputError(f"{method} needs a monotone system, and a repair can fail this one")

    @cached_property
    def bdd_probability(self) -> BDDProbability:
        assert self.system is not None
        return BDDProbability(self.system._diagram(self.job), self.system._component_types, self.job)

    @cached_property
    def signature(self) -> SurvivalSignature:
        if isinstance(self.structure, SurvivalSignature):
            return self.structure
        try:
            return exact_signature(self.structure, self.job)
        except TooLargeError as error:
            raise TooLargeError(f"these models need the system's signature, and {error}") from None

    def tables(self, upper: bool) -> tuple[Floats, Floats]:
        """The probability of failure and of working in each cell."""
        side = self.signature.optimistic if upper else self.signature.pessimistic
        return side.failure, side.values

    def outcomes(self, component_probabilities: Floats, upper: bool) -> Floats:
        """``[state, time]`` for independent components."""
        if self.system is None:
            return summing_to_one(averages(self.tables(upper), component_probabilities))
        modular = self.system._logic.modular(self.job)
        if modular is not None:
            kinds = self.system._component_types
            return summing_to_one(modular.outcomes(component_probabilities, kinds, self.job))
        return summing_to_one(self.bdd_probability.outcomes(component_probabilities))


def types_and_sizes(structure: Structure) -> tuple[tuple[str, ...], tuple[int, ...]]:
    if isinstance(structure, System):
        return structure._type_names, structure._sizes
    if isinstance(structure, SurvivalSignature):
        return structure.types, structure.sizes
    raise InputError(f"the structure is a {type(structure).__name__}: give a SurvivalSignature or a System")
