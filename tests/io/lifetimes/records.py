"""Small tables of lifetimes, and what was read from them, in few enough characters to compare at a glance."""

import re
import warnings

import survsig as ss


def shown(data):
    """5 is a failure, 5+ a survivor, 2..5 a failure in between, (2,9) a window of truncation, and *3 a count."""
    forms = {"failed": "{:.10g}", "censored": "{:.10g}+", "interval": "{:.10g}..{:.10g}", "truncation": "({:g},{:g})"}
    rows = data.to_frame().itertuples(index=False)
    return " ".join(forms[kind].format(low, high) + f"*{count}" * (count > 1) for kind, low, high, count in rows)


def read(write, content, **options):
    return shown(ss.read_lifetimes(write("lives.csv", content.replace("|", "\n")), **options))


def question(ask):
    """The text of the error or the warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            ask()
        except (ss.InputError, ss.SurvsigWarning) as raised:
            return str(raised)
    raise AssertionError("nothing was asked")


def assert_advised(text, cause, advice):
    assert re.search(cause, text), text
    for keyword in advice:
        assert f"{keyword}=" in text, text
