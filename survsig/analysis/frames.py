"""Results that have a row for each subject and time."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.util.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd


def long_frame(labels: Mapping[str, Sequence[Any]], times: Floats, values: Mapping[str, Any]) -> "pd.DataFrame":
    """Each label has an entry for every subject, and each value is ``[subject, time]``."""
    import pandas as pd

    subjects = len(next(iter(labels.values())))
    rows = np.arange(subjects).repeat(len(times))
    named = {name: pd.Index(entries).take(rows) for name, entries in labels.items()}
    figures = {name: np.ravel(own) for name, own in values.items()}
    return pd.DataFrame({**named, "time": np.tile(times, subjects), **figures})


def range_frame(labels: Mapping[str, Sequence[Any]], times: Floats, ranges: Any) -> "pd.DataFrame":
    """``ranges`` is ``[subject, end, time]``."""
    ends = np.reshape(ranges, (len(next(iter(labels.values()))), 2, len(times)))
    return long_frame(labels, times, {"lower": ends[:, 0], "upper": ends[:, 1]})
