"""The numbers of the *Cestrum* paper against its Table 1, and the slips behind those that do not fit."""

from collections.abc import Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ..words import listing
from . import elgon
from .elgon import BLOCKS, RATES, RESULTS
from .printed.cestrum import PRINTED
from .verdicts import Ledger, Verdict, against_rounding, half_unit

_WORST_FIRST: list[Verdict] = ["fails", "not-checkable", "within-rounding", "holds"]
_PARTS = {"lambda": slice(0, 1), "sensitivities": slice(1, 7), "elasticities": slice(7, 13)}


class Cell(NamedTuple):
    result: str
    printed: str
    computed: float
    low: float
    high: float
    verdict: Verdict


def cells(block: str, printed: Mapping[str, Any] = PRINTED) -> list[Cell]:
    """Each printed result of a block against Table 1. With a blank there, a cell can fail but not hold."""
    computed = elgon.results(elgon.printed_rates(block, printed))
    judged = []
    for row in zip(
        RESULTS, elgon.printed_results(block, printed), computed, *elgon.rounding_range(block, printed), strict=True
    ):
        verdict = against_rounding(*row[1:])
        judged.append(Cell(*row, "not-checkable" if np.isnan(row[2]) and verdict != "fails" else verdict))
    return judged


def judge(ledger: Ledger, printed: Mapping[str, Any]) -> None:
    """Add the claims of Table 1, Table 2 and the elasticity matrices, and trace their failures."""
    judged = {block: cells(block, printed) for block in BLOCKS}
    for kind, block in product(_PARTS, BLOCKS):
        _judge_part(ledger, printed, kind, block, judged[block])
    _judge_sums(ledger, printed)
    for block in BLOCKS:
        _trace(ledger, printed, block, judged[block])


def _outside(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell.verdict == "fails"]


def _allowed(cell: Cell) -> str:
    return f"{cell.low:#.3g} to {cell.high:#.3g}"


def _with_rates(printed: Mapping[str, Any], block: str, rates: Mapping[str, str]) -> dict[str, Any]:
    return {**printed, "table 1": {**printed["table 1"], block: {**printed["table 1"][block], **rates}}}


def _assumed_zeros(printed: Mapping[str, Any], block: str, kind: str, failing: bool) -> str:
    """Our reading of 0.6 as 0.60, and whether a failure rests on it."""
    row = printed["table 1"][block]
    short = {rate: row[rate][:-1] for rate in RATES[:5] if (row[rate] or "").endswith("0")}
    if not short:
        return ""
    text = f" We read Table 1's {listing(short.values())} as {listing(row[rate] for rate in short)}"
    excused = failing and not _outside(cells(block, _with_rates(printed, block, short))[_PARTS[kind]])
    return text + ("; read to one decimal, rounding would explain this." if excused else ".")


def _elasticity_sum(printed: Mapping[str, Any], block: str) -> tuple[float, Verdict]:
    digits = printed["elasticities"][block].values()
    total = round(sum(map(float, digits)), 9)
    fits = abs(total - 1) <= sum(map(half_unit, digits)) + 1e-9
    return total, "holds" if total == 1 else "within-rounding" if fits else "fails"


def _judge_part(ledger: Ledger, printed: Mapping[str, Any], kind: str, block: str, judged: list[Cell]) -> None:
    row = judged[_PARTS[kind]]
    first, outside, blank = row[0], _outside(row), np.isnan(row[0].computed)
    verdict = min((cell.verdict for cell in row), key=_WORST_FIRST.index)
    name = f"{kind}.{block.lower()}"
    where = f"{'section 4.3' if kind == 'elasticities' else 'Table 2'}, {block}'s {kind.replace('lambda', 'λ')}"
    assumed = _assumed_zeros(printed, block, kind, bool(outside))
    if kind == "lambda":
        source = f"Table 1 gives {first.computed:.4f}; its rounding"
        if blank:
            source = "P33 is blank in our copy. With any P33, Table 1"
        note = f"{source} allows {_allowed(first)}.{assumed}"
        statement = f"{block}'s growth rate is λ = {first.printed}."
        ledger.add(name, where, statement, verdict, float(first.printed), None if blank else first.computed, note)
        return
    note = "Each lies in the range that Table 1 allows."
    if outside:
        worst = max(outside, key=lambda cell: max(cell.low - float(cell.printed), float(cell.printed) - cell.high))
        note = (
            f"{len(outside)} of 6 outside the range that Table 1 allows. The furthest is "
            f"{worst.result.split()[1]}: {worst.printed} against {_allowed(worst)}."
        )
    note += " The blank P33 was allowed any value." if blank else ""
    total, summed = _elasticity_sum(printed, block)
    if kind == "elasticities" and summed == "fails":
        verdict = "fails"
        note += f" Together they sum to {total:.3f}, so no matrix gives all six."
    ledger.add(
        name,
        where,
        f"{block}'s six {kind} follow from its matrix.",
        verdict,
        ", ".join(cell.printed for cell in row),
        None if blank else ", ".join(f"{cell.computed:.4f}" for cell in row),
        note + assumed,
    )


def _survival_sums(printed: Mapping[str, Any]) -> dict[str, bool]:
    """Each sum above 1 in Table 1, and whether rounding explains it."""
    sums = {}
    for block, (stay, grow) in product(BLOCKS, [("P11", "G12"), ("P22", "G23")]):
        pair = [printed["table 1"][block][rate] for rate in (stay, grow)]
        total = round(sum(map(float, pair)), 9)
        if total > 1:
            sums[f"{block}'s {stay} + {grow} = {total}"] = total - sum(map(half_unit, pair)) <= 1 + 1e-9
    return sums


def _judge_sums(ledger: Ledger, printed: Mapping[str, Any]) -> None:
    sums = _survival_sums(printed)
    ledger.add(
        "survival",
        "Table 1, survival",
        "The transitions are probabilities, so those out of a stage sum to at most 1.",
        "holds" if not sums else "within-rounding" if all(sums.values()) else "fails",
        "at most 1",
        "; ".join(sums) or "at most 1",
        " ".join(f"{text}, {'within' if fits else 'beyond'} rounding." for text, fits in sums.items()),
    )
    totals = {block: _elasticity_sum(printed, block) for block in BLOCKS}
    wrong = [block for block, (_, verdict) in totals.items() if verdict == "fails"]
    ledger.add(
        "elasticity-sums",
        "section 4.3, the elasticities' sums",
        "The elasticities are relative contributions to λ, so each block's sum to 1.",
        min((verdict for _, verdict in totals.values()), key=_WORST_FIRST.index),
        1,
        ", ".join(f"{total:.4f}" for total, _ in totals.values()),
        " ".join(f"{block}'s sum to {totals[block][0]:.3f}." for block in wrong),
    )
    if wrong:
        # Any matrix's elasticities sum to 1, so repairing one block is enough just when no other is wrong.
        ledger.inherits("elasticity-sums", f"elasticities.{wrong[0].lower()}", len(wrong) == 1)


def repair(block: str, printed: Mapping[str, Any] = PRINTED) -> dict[str, str]:
    """Changes to Table 1, largest first, until no result fails. Empty unless one matrix gives all the results."""
    rates = np.array(elgon.recovered_rates(block, printed))
    changes: dict[str, str] = {}
    if (np.abs(elgon.misfit(block, rates, printed)) <= 1).all():
        for k in np.argsort(-np.abs(elgon.printed_rates(block, printed) / rates - 1)):
            if not _outside(cells(block, _with_rates(printed, block, changes))):
                break
            changes[RATES[k]] = f"{rates[k]:.{0 if RATES[k] == 'F' else 2}f}"
    return {rate: changes[rate] for rate in RATES if rate in changes}


def _trace(ledger: Ledger, printed: Mapping[str, Any], block: str, judged: list[Cell]) -> None:
    """Blame a block's failures on Table 1 where a repair there mends them, and otherwise on the results."""
    names = {kind: f"{kind}.{block.lower()}" for kind in _PARTS}
    failed = [kind for kind, name in names.items() if ledger[name].verdict == "fails"]
    if failed and (changes := repair(block, printed)):
        repaired, slip = _with_rates(printed, block, changes), names[failed[0]]
        redone = cells(block, repaired)
        for kind in failed[1:]:
            ledger.inherits(names[kind], slip, not _outside(redone[_PARTS[kind]]))
        ledger.inherits("survival", slip, all(_survival_sums(repaired).values()))
        excess = elgon.excess_survival({block: elgon.printed_rates(block, repaired)})
        ledger.slip(
            slip,
            f"results that do not follow from Table 1's {_equalities(printed['table 1'][block], changes)}.",
            f"in Table 1, probably {_equalities(changes, changes)}, inferred from the results."
            + (f" Survival is then {listing(excess)}, so the data need checking." if excess else ""),
        )
        failed = failed[1:]
    for kind in failed:
        if outside := _outside(judged[_PARTS[kind]]):
            ledger.slip(
                names[kind],
                listing(f"{cell.printed} for {cell.result.split()[-1]}" for cell in outside) + ".",
                f"by Table 1, {listing(map(_allowed, outside))}.{_assumed_zeros(printed, block, kind, True)}",
            )
        else:
            total, _ = _elasticity_sum(printed, block)
            ledger.slip(
                names[kind],
                f"six that sum to {total:.3f}.",
                f"a sum of 1. If P33's alone is at fault, it is about {balancing_elasticity(block, printed):.3f}.",
            )


def _equalities(values: Mapping[str, str], rates: Mapping[str, str]) -> str:
    return listing(f"{rate} = {values[rate]}" for rate in rates)


def balancing_elasticity(block: str, printed: Mapping[str, Any] = PRINTED) -> float:
    """The elasticity to P33 that would make a block's six sum to 1."""
    return 1 - sum(float(value) for rate, value in printed["elasticities"][block].items() if rate != "P33")
