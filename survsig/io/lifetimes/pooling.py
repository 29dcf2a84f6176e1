"""Rows of different parts, which one model should not pool unasked."""

import math

import numpy as np

from survsig.errors import listing, warn
from survsig.io.lifetimes import headings
from survsig.io.lifetimes.cells import is_blank
from survsig.io.lifetimes.records import Records
from survsig.io.lifetimes.status_words import has_status_words
from survsig.io.lifetimes.table import Column
from survsig.structure.graphs.link_columns import words

# Lives of one population overlap. Groups that lie this far apart are two.
_RATIO_OF_STRANGERS = 4
# With more failures, groups that overlap can be told apart too.
_RATIO_OF_MEDIANS, _FEWEST_FAILURES, _SIGNIFICANCE = 3, 5, 1e-3
_MOST_GROUPS = 50


def pooling_remedy(column: Column, entry: str | None = None) -> str:
    return f"choose some with where={{{column}: {entry or column.sample[0]!r}}}"


def question_pooling(column: Column, records: Records, part: str | None) -> bool:
    """Ask if this column sorts the rows into different parts. Says whether it did."""
    is_of_parts = headings.names_part(column)
    is_numbered_part = is_of_parts and column.words.startswith("part ")
    if column.kind != "text" and not (is_numbered_part or headings.names_property(column)):
        return False
    # The part that failed, within one machine, is a failure mode.
    is_outcome = column.says(headings.STATUS) or column.says(headings.REASON) or "mode" in column.words.split()
    if is_outcome or has_status_words(column.codes):
        return False
    entries = list({cell.casefold(): cell for cell in column.distinct if not is_blank(cell)}.values())
    if len(entries) < 2:
        return False
    # Pump 1 and Pump 2 are two units of one part.
    stems = {entry: _stem(entry) for entry in entries}
    are_names = len(set(stems.values())) > 1 and all(len(stem) > 2 for stem in stems.values())
    is_repeated = len(entries) < len(column.cells)
    own = [entry for entry in entries if part and _stem(part) and _stem(part) in stems[entry].split()]
    is_remark = len(entries) > _MOST_GROUPS or any(word in column.words for word in ("note", "remark", "comment"))
    # Under "Item" or "Device", tags such as A1 and A2 may be those of units.
    is_typed = is_of_parts and is_repeated and (not headings.names_label(column) or "part" in column.words)
    kinds = {stem.rpartition(" ")[2] for stem in stems.values()}
    are_equipment = not is_remark and "" not in column.codes
    are_equipment &= sum(bool(headings.EQUIPMENT.fullmatch(kind)) for kind in kinds) > 1
    if (is_of_parts and are_names) or is_typed or are_equipment or (not is_remark and 0 < len(own) < len(entries)):
        reason = "names different parts"
    elif is_repeated and not is_remark and (_lie_apart(column, records) or _differ_plainly(column, records)):
        reason = "sorts the rows into groups whose lives lie far apart"
    else:
        return False
    warn(
        f"the column {column} {reason} ({listing(entries)}), and all are pooled: "
        f"{pooling_remedy(column, (own or entries)[0])}, or give ignore={column} if they are alike"
    )
    return True


def _stem(entry: str) -> str:
    """ "Pumps 2" and "pump B" give "pump"."""
    kept = [word.rstrip("0123456789") for word in words(entry).split()]
    return " ".join(word.removesuffix("s") for word in kept if len(word) > 1 and word.isalpha())


def _lie_apart(column: Column, records: Records) -> bool:
    groups = column.groups[records.rows]
    is_failure = ~records.is_survivor & (records.counts > 0)
    longest, first_failure = np.zeros(groups.max() + 1), np.full(groups.max() + 1, np.inf)
    np.maximum.at(longest, groups, np.where(is_failure, records.upper, records.lower))
    np.minimum.at(first_failure, groups[is_failure], records.lower[is_failure])
    has_several = np.bincount(groups, is_failure) > 1
    if has_several.sum() < 2:
        return False
    return bool(first_failure[has_several].max() > _RATIO_OF_STRANGERS * longest[has_several].min())


def _differ_plainly(column: Column, records: Records) -> bool:
    """By a rank test of the failures of the shortest-lived group and the longest-lived, allowing for that choice."""
    if column.says(headings.ORIGIN):
        return False
    groups = np.where(records.is_survivor | (records.counts == 0), -1, column.groups[records.rows])
    samples = [records.upper[groups == group] for group in range(groups.max() + 1)]
    samples = sorted((own for own in samples if len(own) >= _FEWEST_FAILURES), key=lambda own: float(np.median(own)))
    if len(samples) < 2 or np.median(samples[-1]) < _RATIO_OF_MEDIANS * np.median(samples[0]):
        return False
    from scipy import stats

    return bool(stats.mannwhitneyu(samples[0], samples[-1]).pvalue * math.comb(len(samples), 2) < _SIGNIFICANCE)
