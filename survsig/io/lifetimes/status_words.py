"""The words with which records say what became of a unit."""

import re

FAILED_WORDS = {"failed", "failure", "fail", "fails", "uncensored", "not censored", "exact", "dead", "died", "broken"}
CENSORED_WORDS = {
    "censored", "censor", "right", "right censored", "suspended", "suspension", "survived", "survivor", "surviving",
    "working", "running", "operating", "alive", "ok", "in service", "not failed", "no failure", "unfailed", "runout",
}  # fmt: skip
LEFT_WORDS = {"left", "left censored"}
INTERVAL_WORDS = {"interval", "interval censored"}
# These count only in a column that is known to be the status, and failed= or censored= may overrule them.
LIKELY_FAILED = {"breakdown", "fracture", "fractured", "rupture", "ruptured", "broke", "ausgefallen", "ausfall"}
LIKELY_CENSORED = {
    "suspend", "susp", "run out", "intact", "pass", "passed", "active", "in use", "in operation", "operational",
    "still running", "still working", "still in service", "ongoing", "did not fail",
}  # fmt: skip
START_WORDS = {"installed", "install", "installation", "commissioned", "commissioning", "fitted", "new", "start"}
# These may as well describe a side or a check, under a heading that is no status.
PLAIN_WORDS = {"left", "right", "ok", "exact", "working", "running", "operating"}
# F alone could stand for false.
LETTERS = ({"f", "s"}, {"f", "c"})
OPPOSITES = ({"0", "1"}, {"yes", "no"}, {"y", "n"}, {"true", "false"}, {"t", "f"}, {"ja", "nein"})
YES_AND_NO = {"x", ""}.union(*OPPOSITES)
NO_FAILURE = re.compile(r"\b(prevent\w+|(?<!not )(scheduled|planned)|pm|upgraded?|no fault|nff|still running)\b")
_RUNNING = re.compile(
    r"(still )?(running|working|operating|installed|fitted|in (service|use|operation))|active|ongoing|present|current"
    r"|open|not (failed|removed)",
    re.IGNORECASE,
)


def code_of(entry: object) -> str:
    text = re.sub(r"(?<=[a-z]{2})\.$", "", str(entry).casefold().removesuffix(".0"))
    return text if text.lstrip("-").isdigit() else " ".join(text.replace("-", " ").replace("_", " ").split())


def has_status_words(codes: set[str]) -> bool:
    return codes in LETTERS or bool(codes & (FAILED_WORDS | CENSORED_WORDS | LEFT_WORDS | INTERVAL_WORDS))


def means_running(cell: str) -> bool:
    """What a log says in place of the date of a removal."""
    return bool(_RUNNING.fullmatch(cell))
