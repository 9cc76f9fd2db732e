"""`weedpop analyse`: each study in turn."""

from typing import Any

from .. import limits
from ..population import Population
from .comparison import compare
from .effects import effects_of
from .equilibria import equilibria_of
from .fates import fate_of
from .growth import Growth, growth_of
from .oddities import oddities
from .results import Analysis, Result
from .sources import Source, populations_of
from .stacks import batches
from .trajectory import trajectory_of


def analyse(source: Source, *, years: int = 30, reference: str | None = None, **options: Any) -> Analysis:
    """Analyse a file, or populations already read. `options` are those of `read`.

    Several populations are compared with `reference`, which defaults to the first complete one.
    """
    years = limits.whole_number(years, "years", 0, limits.YEARS)
    populations = populations_of(source, options)
    kept = sum(
        len(one.stages) * (1 + len(one.model.parameters) if one.model else 1)
        for one in populations
        if one.start is not None
    )
    limits.require(kept * (years + 1), limits.TRANSIENT_VALUES, "values in the trajectories", "Ask for fewer --years.")
    flows = max(one.room_for_flows() for one in populations)
    limits.require(flows, limits.FLOW_BYTES, "bytes to name the flows", "Shorten the stages' names.")
    results: dict[int, Result] = {}
    for positions, batch, matrices in batches(populations):
        found = zip(positions, batch, oddities(batch, matrices), growth_of(batch, matrices), strict=True)
        for k, one, odd, (growth, reasons) in found:
            results[k] = _result(one, growth, years, [*one.notes, *odd, *reasons])
    return Analysis([results[k] for k in range(len(populations))], years, compare(populations, reference))


def _result(one: Population, growth: Growth, years: int, warnings: list[str]) -> Result:
    effects = effects_of(one.model, warnings) if one.model else None
    fate = fate_of(one, warnings) if one.model else None
    balance = equilibria_of(one.model, fate, warnings) if one.model and fate else None
    return Result(one, warnings, growth, effects, fate, balance, trajectory_of(one, years, warnings))
