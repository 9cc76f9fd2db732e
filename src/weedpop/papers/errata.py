"""A paper's ledger as a correction that an editor could publish."""

from ..markup import escape
from ..words import counted
from .verdicts import Ledger, Verdict

_FATES: dict[str, tuple[Verdict, ...]] = {
    "Conclusions that stand": ("holds", "within-rounding"),
    "Conclusions that stand under a condition": ("holds-if",),
    "Conclusions that do not stand": ("fails",),
    "Conclusions that our copy does not let us check": ("not-checkable",),
}


def tally(ledger: Ledger) -> str:
    """How many claims fail, and how few slips lie behind them."""
    failed = [claim for claim in ledger.claims if claim.verdict == "fails"]
    inherited = sum(bool(claim.follows_from) for claim in failed)
    text = f"We checked {counted(len(ledger.claims), 'statement')}"
    if not failed:
        return f"{text}, and none fails."
    text += f", and {len(failed)} fail{'s' * (len(failed) == 1)}."
    return text + f" Of those, {inherited} inherit{'s' * (inherited == 1)} an earlier slip." * bool(inherited)


def erratum(ledger: Ledger) -> str:
    """Markdown: each independent slip with its place, its correction and what it spoils, then the conclusions."""
    items = []
    for k, slip in enumerate(ledger.slips, 1):
        where, heirs = ledger[slip.id].where, ledger.spoiled_by(slip.id)
        places = dict.fromkeys(heir.where for heir in heirs)
        spoils = f" *Carried into:* {escape('; '.join(places))}." if heirs else ""
        items.append(
            f"{k}. **{escape(where[0].upper() + where[1:])}.** *Printed:* {slip.printed} "
            f"*Should read:* {slip.corrected}{spoils}"
        )
    parts = [tally(ledger) + " Where a correction is not said to carry further, we traced nothing to it." * bool(items)]
    parts += ["\n".join(items)]
    conclusions = [ledger[name] for name in ledger.conclusions]
    for heading, verdicts in _FATES.items():
        lines = [
            "- " + escape(f"{one.statement} {one.note if one.verdict == 'holds-if' else ''}")
            for one in conclusions
            if one.verdict in verdicts
        ]
        parts += [f"**{heading}**", "\n".join(lines)] if lines else []
    return "\n\n".join(filter(None, parts))
