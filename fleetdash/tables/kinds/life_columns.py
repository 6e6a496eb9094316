"""The rules by which the columns of a file of lives get their roles. Those for the life itself are in `life_spans`."""

import re

import numpy as np

from fleetdash.phrases import listed, quoted
from fleetdash.tables.cells.labelling import read_labels
from fleetdash.tables.columns.counts import PLAINLY_A_COUNT
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.part_clock import is_at_removal, is_unknown, never_exceeds
from fleetdash.tables.columns.phrases import Phrases
from fleetdash.tables.columns.settling import IGNORE, ColumnQuestion, Settling, TableKind, by_heading
from fleetdash.tables.kinds import life_leftovers, life_spans
from fleetdash.tables.kinds.life_roles import ROLES
from fleetdash.tables.kinds.life_statuses import (
    FAILURE,
    MODE,
    Outcome,
    Status,
    lists_any_reason,
    marked_by,
    read_status,
    status_rank,
    unknown_entry,
    unmatched,
)

_PLACES = Phrases("left, right, lh, rh, l, r, no, fwd, aft, upper, lower, inner, outer, лев*, прав*")
# "Failure no." and "Fault code" count nothing.
_NAMES_IT = re.compile(r"\w (no\.?|number|code|id|#)$", re.IGNORECASE)
# Where every row with a failure has this many units or more, they are hardly all failures.
GROUP_SIZE = 5


def _earlier_ages(settling: Settling) -> None:
    by_heading(settling, ("last_inspected", "entry"))
    life = settling.one("life")
    for column in [*settling.all("last_inspected"), *settling.all("entry")]:
        if column in settling.chosen or (
            settling.all("date_on")
            and settling.roles[column] == "last_inspected"
            and life_spans.holds_dates(settling, column)
        ):
            continue
        if life is None:
            settling.ask(f"Column {quoted(column.label)} may be an age of the part.", settling.roles[column], column)
            settling.roles[column] = IGNORE
        elif (settling.contents(column).amounts > settling.contents(life).amounts).mean() > 0.5:
            # It is a date, or on another clock.
            role = settling.roles.pop(column)
            if role == "entry" and not settling.contents(column).may_be_serial_dates:
                doubt = f"{quoted(column.label)} is mostly above {quoted(life.label)}, so it is no age at entry."
                settling.ask(doubt, IGNORE, column)


def _tallies(settling: Settling) -> None:
    """Columns that count each row's failures and survivors. One alone that holds only 0 and 1 is a status."""
    if settling.all("status") or settling.all("survivor_lives"):
        return
    numeric = [column for column in settling.free() if settling.contents(column).is_numeric]
    numeric = [column for column in numeric if not _NAMES_IT.search(column.label)]
    failures = settling.all("failures") or [each for each in numeric if marked_by(each.label) is Outcome.FAILED]
    survivors = settling.all("survivors") or [each for each in numeric if marked_by(each.label) is Outcome.SURVIVED]
    if failures and survivors:
        settling.roles |= {failures[0]: "failures", survivors[0]: "survivors"}
    elif failures and settling.contents(failures[0]).numbers.max(initial=0) > 1 and not settling.options.failed_values:
        settling.give(failures[0], "failures")


def _status(settling: Settling) -> None:
    if settling.all("status") or settling.all("survivors"):
        return
    candidates = _status_candidates(settling)
    if failures := settling.one("failures"):
        spoken = [each.column for each in candidates if each.is_complete and each.rows(Outcome.SURVIVED).any()]
        if spoken and failures not in settling.chosen:
            doubt = f"{settling.names([failures, spoken[0]])} could each say what failed."
            settling.ask(doubt, "status", spoken[0])
        return
    if values := settling.options.failed_values:
        candidates = [each for each in candidates if not unmatched(each, values)] or candidates
        candidates += [
            status
            for column in [*settling.all("mode"), *settling.free()]
            if not candidates and not unmatched(status := read_status(settling.table, column, None), values)
        ]
        candidates = candidates[:1]
    if not candidates:
        return
    best, *others = sorted(candidates, key=lambda each: (not each.is_complete, each.is_guess and not each.holds_flags))
    is_named = status_rank(best.column.label) is not None
    for other in others:
        is_rival = other.is_complete and (other.holds_flags or not other.is_guess)
        differs = (other.rows(Outcome.FAILED) != best.rows(Outcome.FAILED)).any() and len(set(other.outcomes)) > 1
        outranked = is_named and status_rank(other.column.label) is None and len(set(best.outcomes)) > 1
        if is_rival and differs and not outranked:
            doubt = f"{settling.names([best.column, other.column])} could each be the status, and they disagree."
            settling.ask(doubt, "status", best.column)
    if not is_named and not MODE(best.column.label) and best.is_guess and best.is_complete:
        settling.give(best.column, "status", "it sets some rows apart as survivors")
    elif is_named or best.is_complete or not settling.options.never_ask:
        settling.give(best.column, "status")
    else:
        settling.doubt(unknown_entry(settling.table, best), "failed_values")


def _status_candidates(settling: Settling) -> list[Status]:
    ranked: list[tuple[float, Status]] = []
    for column in settling.table.columns:
        if settling.roles.get(column, "mode") != "mode" or not settling.table.filled(column).any():
            continue
        rank, contents = status_rank(column.label), settling.contents(column)
        ends_it = FAILURE(column.label) or is_at_removal(column.label)
        if contents.is_dates or contents.may_be_serial_dates:
            # A date of removal that some rows lack.
            if ends_it and not contents.filled.all() and not settling.all("date_off"):
                ranked.append((6, read_status(settling.table, column, None)))
        elif rank is not None:
            status = read_status(settling.table, column, None)
            # "Mod state" and "Defect" are statuses only if their entries say so.
            is_loose = rank > 2 or _names_a_failure(status) or (MODE(column.label) and not status.holds_flags)
            if not is_loose:
                ranked.append((rank, status))
            elif _names_a_failure(status) and not status.is_complete:
                continue
            elif status.holds_flags or Outcome.SURVIVED in status.outcomes or (rank > 2 and status.speaks_for_itself):
                ranked.append((3, status))
        elif MODE(column.label) or (not contents.is_numeric and not _holds_names(settling, column)):
            status = read_status(settling.table, column, None)
            has_survivors = MODE(column.label) and Outcome.SURVIVED in status.outcomes
            if status.speaks_for_itself or has_survivors or _gives_unknown_reasons(settling, status):
                ranked.append((5 if status.is_guess else 4, status))
    return [status for _, status in sorted(ranked, key=lambda pair: pair[0])]


def _gives_unknown_reasons(settling: Settling, status: Status) -> bool:
    """Unless the life's heading says that every unit failed."""
    all_failed = any(FAILURE(life.label) for life in [*settling.all("life"), *settling.all("failure_lives")])
    return lists_any_reason(status.column.label) and not status.is_complete and not all_failed


def _names_a_failure(status: Status) -> bool:
    return bool(_NAMES_IT.search(status.column.label)) and marked_by(status.column.label) is Outcome.FAILED


def _holds_names(settling: Settling, column: SheetColumn) -> bool:
    """Serial numbers, which are not worth reading one by one."""
    codes = settling.contents(column).codes
    return len(np.unique(codes)) > max(200, len(codes) / 2)


def _counts(settling: Settling) -> None:
    if not settling.all("out_of"):
        by_heading(settling, ("count",))
    count, failures, survivors = (settling.one(role) for role in ("count", "failures", "survivors"))
    status = settling.one("status")
    if failures and survivors:
        _check_tallies(settling, failures, survivors, count)
    elif settling.all("out_of"):
        if status and not failures:
            settling.give(status, "failures")
    elif failures:
        totals = [
            column
            for column in settling.free()
            if settling.contents(column).is_whole
            and is_unknown(column)
            and never_exceeds(settling, failures, column)
            and not settling.contents(column).numbers_the_rows
        ]
        if (total := count or next(iter(totals), None)) and total not in settling.chosen:
            life_leftovers.ask_out_of(settling, failures, total)
    elif status and count and count not in settling.chosen and not PLAINLY_A_COUNT(count.label):
        failed = settling.contents(status).amounts == 1
        is_tally = marked_by(status.label) is Outcome.FAILED and failed.any()
        if is_tally and (settling.contents(count).amounts[failed] >= GROUP_SIZE).all():
            life_leftovers.ask_out_of(settling, status, count)


def _check_tallies(
    settling: Settling, failures: SheetColumn, survivors: SheetColumn, count: SheetColumn | None
) -> None:
    failed, left = (np.nan_to_num(settling.contents(column).amounts) for column in (failures, survivors))
    if len(left) > 2 and failed[1:].any() and (-np.diff(left) == failed[1:]).all() and survivors not in settling.chosen:
        doubt = (
            f"Column {quoted(survivors.label)} falls by each row's {quoted(failures.label)}, so it seems to count the "
            "same units again and again. Keep only its last number. Or are they different units?"
        )
        settling.ask(doubt, "survivors", survivors)
    if count is None or count in settling.chosen or (failed + left == 1).all():
        return
    if (settling.contents(count).amounts == failed + left).all():
        settling.roles[count] = IGNORE
    else:
        doubt = f"{settling.names([failures, survivors])} count the units already, and so may {quoted(count.label)}."
        settling.ask(doubt, IGNORE, count)


def _names(settling: Settling) -> None:
    by_heading(settling, ("mode", "part"))
    if (part := settling.one("part")) is None:
        return
    names = read_labels(settling.table, [part]).names
    # Blade 1 and Blade 2, or a left and a right pump, are one kind of part. A description may be of the fault.
    kinds = {_PLACES.taken_from(re.sub(r"\w*\d\w*", "", name)) for name in names}
    are_words = sum(len(kind) > 2 for kind in kinds) > 1
    if part not in settling.chosen and len(names) > 1 and len(names) == len(settling.table.codes):
        del settling.roles[part]
    elif part not in settling.chosen and are_words and part.label.casefold() != "description":
        settling.doubt(
            f"Column {quoted(part.label)} names different parts, {listed([quoted(name) for name in names], 4)}, whose "
            "lives would be fitted as one. Give each part its own file or sheet. To fit them as one, choose "
            f'columns = {{ ignore = "{part.label}" }}.',
            "columns",
        )
    elif len(names) > 1:
        shown = listed([quoted(name) for name in names], 4)
        settling.notes.append(f"The lives of {shown}, in column {quoted(part.label)}, were fitted as one.")


def _check_failed_values(settling: Settling) -> None:
    if (values := settling.options.failed_values) is None:
        return
    if (column := settling.one("status")) is None:
        raise ColumnQuestion(
            f"No column of statuses holds {listed([quoted(value) for value in values])}. Leave failed_values out, or "
            'choose the column, as in columns = { status = "…" }.',
            "failed_values",
            settling,
        )
    status = read_status(settling.table, column, None)
    if missing := unmatched(status, values):
        raise ColumnQuestion(
            f"failed_values names {quoted(missing[0])}, which column {quoted(column.label)} does not hold. "
            f"Its entries are {listed([quoted(entry) for entry in status.entries], 10)}.",
            "failed_values",
            settling,
        )


def _codes(settling: Settling) -> None:
    """Small codes under an unknown heading: their sense differs from tool to tool."""
    role = settling.kind.role("status")
    for column in settling.free():
        if settling.contents(column).is_numeric and role.suspects(settling, column):
            codes = [f"{code:g}" for code in np.unique(settling.contents(column).numbers)]
            advice = f'["{"1" if "1" in codes else codes[0]}"]'
            if ("0" in codes and column.label.casefold() == "c") or {"0", "-1"} <= set(codes):
                exact = ", ".join(f'"{code}"' for code in ("0", "-1", "2") if code in codes)
                advice += f", or [{exact}] for the codes of surpyval"
            settling.roles[column] = "status"
            settling.doubt(
                f"Column {quoted(column.label)} holds {listed(codes)}, and each may mark a failure or a survivor. Name "
                f"the entries that mean a failure in failed_values, such as {advice}. If it is no status, ignore "
                "the column.",
                "failed_values",
            )
            settling.roles[column] = IGNORE


LIVES = TableKind(
    "lives",
    ROLES,
    (
        life_spans.on_and_off,
        life_spans.start_and_end,
        life_spans.two_lists,
        life_spans.one_column,
        life_spans.dates_only,
        life_spans.lone_numbers,
        life_spans.check_pairs,
        _earlier_ages,
        life_leftovers.second_list,
        _tallies,
        _status,
        _counts,
        life_leftovers.unnamed_tallies,
        _codes,
        life_leftovers.smaller_ages,
        _names,
        _check_failed_values,
    ),
)
