import itertools
import re

from tests.combinations.models import MODELS
from tests.combinations.questions import QUESTIONS
from tests.combinations.structures import STRUCTURES
from tests.combinations.table import PAGE, page, refusal


def test_every_combination_is_right_or_refused_as_the_manual_says():
    assert page() == PAGE.read_text(encoding="utf-8"), "if this is meant, run: python -m tests.combinations.table"
    for structure, model, question in itertools.product(STRUCTURES, MODELS, QUESTIONS):
        advice = (refusal(structure, model, question) or "").partition(": ")[2]
        for advised in re.findall(rf"\b({'|'.join(QUESTIONS)})\b", advice):
            assert refusal(structure, model, advised) is None, f"{question} of {structure} with {model}: {advice}"
        if "a Copula" in advice:
            assert refusal(structure, "Copula", "reliability") is None
