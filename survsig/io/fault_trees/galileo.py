"""Read a static fault tree in the Galileo format: statements that end in semicolons, one for each gate and event."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from survsig.errors import InputError, listing, suggestion
from survsig.io.fault_trees.parsed_tree import EventModel, WrittenTree, parsed_number, probability_model, rate_model

_TOKEN = re.compile(
    r"""(?P<blank>\s+|//[^\n]*|/\*.*?\*/) | (?P<end>;) | "(?P<quoted>[^"\n]*)"
    | (?P<setting>\w+\s*=\s*[^\s;"/]*) | (?P<word>[^\s;"=/]+) | (?P<other>.)""",
    re.VERBOSE | re.DOTALL,
)
_DYNAMIC = re.compile(r"(pand|por|seq|fdep|pdep|rdep|[whc]sp|spare|mutex|\d*insp\w*)\b.*")
# Settings that change nothing in a static tree at these values. Dormancy matters to spares alone.
_NEUTRAL = {"cov": 1, "res": 0, "repl": 1, "repair": 0}


class _Token(NamedTuple):
    kind: str
    text: str


def read_galileo(text: str) -> WrittenTree:
    gates: dict[str, Any] = {}
    events: dict[str, EventModel | InputError | None] = {}
    tops = []
    for line, (first, *rest) in _statements(text):
        name = first.text
        try:
            if first.kind == "word" and name.lower() == "toplevel":
                tops += [token.text for token in rest]
            elif first.kind == "setting" or (first == ("word", "param") and len(rest) == 1):
                raise InputError(f"{name!r} is not supported here: begin with the name of a gate or an event")
            elif name in gates or name in events:
                raise InputError(f"{name!r} is defined twice: keep one definition")
            elif all(token.kind == "setting" for token in rest) and not (rest and _DYNAMIC.match(rest[0].text)):
                events[name] = _event(name, [token.text for token in rest])
            else:
                gates[name] = _gate(name, rest)
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
    if len(tops) != 1:
        raise InputError(f'it names {len(tops)} top events: begin it with one line such as toplevel "Top";')
    for name, (_, *inputs) in gates.items():
        if unknown := [part for part in inputs if isinstance(part, str) and part not in gates and part not in events]:
            remedy = f"define it, or {suggestion(unknown[0], [*gates, *events])}"
            raise InputError(f"the gate {name!r} has the input {unknown[0]!r}, which is not defined: {remedy}")
    if tops[0] in events:
        return WrittenTree({**gates, f"{tops[0]} occurs": tops[0]}, events, {}, f"{tops[0]} occurs")
    return WrittenTree(gates, events, {}, tops[0])


def _statements(text: str) -> Iterator[tuple[int, list[_Token]]]:
    line = start = 1
    tokens: list[_Token] = []
    for match in _TOKEN.finditer(text):
        kind = str(match.lastgroup)
        if kind == "other":
            raise InputError(f"line {line}: {match[0]!r} is out of place: close every quote and comment")
        if kind == "end" and tokens:
            yield start, tokens
            tokens = []
        elif kind not in ("blank", "end"):
            start = start if tokens else line
            tokens.append(_Token(kind, match[kind]))
        line += match[0].count("\n")
    if tokens:
        raise InputError(f"line {start}: the last statement has no semicolon: the file may be cut short")


def _gate(name: str, tokens: list[_Token]) -> tuple[Any, ...]:
    operator, inputs = tokens[0].text.lower(), [token.text for token in tokens[1:]]
    if _DYNAMIC.fullmatch(operator):
        raise InputError(f"{name!r} is a {operator} gate, which depends on the order of events: that is not supported")
    if any(token.kind == "setting" for token in tokens):
        raise InputError(f"{name!r} mixes inputs with settings: is a semicolon missing?")
    if operator in ("and", "or", "not", "xor"):
        return (operator, *inputs)
    if not (match := re.fullmatch(r"vot(\d{1,9})|(\d{1,9})of(\d{1,9})", operator)):
        raise InputError(f"{name!r} has the gate type {operator!r}, which is not supported: use and, or, 2of3, vot2")
    if match[3] and int(match[3]) != len(inputs):
        raise InputError(f"{name!r} is {operator} and has {len(inputs)} inputs: make the two agree")
    return ("atleast", int(match[1] or match[2]), *inputs)


def _event(name: str, settings: list[str]) -> EventModel | InputError | None:
    owner = f"the event {name!r}"
    texts = {key.strip().lower(): value.strip() for key, value in (setting.split("=", 1) for setting in settings)}
    if len(texts) < len(settings):
        raise InputError(f"{owner} has a setting twice: keep one")
    values = {key: parsed_number(value, f"{key} of {owner}") for key, value in texts.items()}
    used = {key: value for key, value in values.items() if key != "dorm" and _NEUTRAL.get(key) != value}
    if structural := [key for key in used if key in _NEUTRAL]:
        key = structural[0]
        raise InputError(f"{key}={texts[key]} in {owner} is not supported: only {key}={_NEUTRAL[key]} is, or none")
    if used.keys() == {"prob"}:
        return probability_model(used["prob"], owner)
    if used.keys() - {"phases"} == {"lambda"}:
        return rate_model(used["lambda"], owner, used.get("phases", Fraction(1)))
    return InputError(f"{listing(used)} in {owner} is not supported: give either lambda= or prob=") if used else None
