"""The test data of a model in a study file."""

from survsig.components.lifetimes import Lifetimes
from survsig.errors import InputError
from survsig.files import naming_the_file
from survsig.io.lifetimes import described_lifetimes
from survsig.io.study_table import Sources, StudyTable

# The keys of a model's table that give its data.
DATA_KEYS = ("data", "failures", "censored")
_NAME, _CODES = (str, int), (str, int, float, bool, list)
_FILE_KEYS = {
    "time": _NAME, "status": (*_NAME, bool), "count": (*_NAME, bool), "failed": _CODES, "censored": _CODES,
    "where": (dict,), "ignore": (*_NAME, list),
    "header": (bool,), "decimal": (str,), "sheet": (str,), "encoding": (str,),
}  # fmt: skip


def read_data(table: StudyTable, sources: Sources, may_lack: bool) -> Lifetimes:
    if "data" not in table:
        if not (may_lack or "failures" in table or "censored" in table):
            raise InputError(f'{table.name} has no test data: give data = "FILE", or failures = [...]')
        with naming_the_file(table.name):
            return Lifetimes(table.numbers("failures"), table.numbers("censored"))
    for key in ("failures", "censored"):
        table.one_of("data", key)
    file, options = table.get("data", str, dict), {}
    if isinstance(file, dict):
        table.table("data").allow("file", *_FILE_KEYS)
        file, options = table.table("data").get("file", str), table.table("data").present(_FILE_KEYS)
    data, description, unit = described_lifetimes(sources.found(file), **options)
    sources.note(file, description, unit)
    return data
