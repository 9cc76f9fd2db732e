"""What becomes of a population from its start: it dies out, settles, cycles, fluctuates or grows."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import Array, Parameters, chunks
from .transient import require_start
from .years import NOISE, Years, cycle_elasticity, cycle_near, gaps, growth_from_few, limiting_growth

if TYPE_CHECKING:
    from .model import Model

ROUNDS = (512, 512, 1024, 2048)
"""The years simulated between one look at a population and the next."""
LONGEST = 256
"""The longest cycle that is looked for, in turns."""
_VAST = 1e100
_BLOCKS = 8  # A trend is judged over this many equal blocks of a round's years.
_LEVEL = 1e-12  # A growth rate this near to 1 counts as 1.


@dataclass(frozen=True, eq=False)
class Fate:
    """`kind` is dies-out, settles, cycles, fluctuates, grows or undecided, and `reason` says why it is undecided.

    `period` is in years, and `growth` is the yearly factor of a population that grows or dies out. `mean`, `low` and
    `high` are (..., stages), and `mean_elasticity` adds an axis of parameters. What does not apply is NaN.
    """

    kind: Array
    period: Array
    growth: Array
    mean: Array
    low: Array
    high: Array
    mean_elasticity: Array
    reason: Array


def fate(model: "Model", start: ArrayLike, parameters: Parameters = None) -> Fate:
    """The long run from a start. Starts and parameters may be arrays, and the results gain their axes in front."""
    n, theta, batch = model.flatten(start, parameters)
    require_start(n)
    found = fate_under(steady_years(model, theta), n)
    return Fate(*(field.reshape(batch + field.shape[1:])[()] for field in vars(found).values()))


def fates_from(model: "Model", start: Array, theta: Array) -> Fate:
    """From one start, for each column of θ, and without the cost of elasticities."""
    starts = np.repeat(start[:, None], theta.shape[1], axis=1)
    return fate_under(steady_years(model, theta), starts, elasticities=False)


def steady_years(model: "Model", theta: Array) -> Years:
    return Years(model, theta, np.ones((1, len(theta))), np.zeros((1, len(theta))))


@np.errstate(all="ignore")
def fate_under(years: Years, start: Array, elasticities: bool = True) -> Fate:
    """The same under a repeating run of years, for starts shaped (stages, sets)."""
    search = _Search(years, start, elasticities)
    if years.model.linear:
        search.dies(np.flatnonzero(search.rare < 1 - _LEVEL))
        search.grows(np.flatnonzero(search.rare > 1 + _LEVEL), search.rare[search.rare > 1 + _LEVEL])
    size = len(start)
    for k, length in enumerate(ROUNDS, 1):
        turns = 16 * max(1, length // (16 * len(years)))  # An even number in each block.
        active = np.flatnonzero(search.found.kind == "")
        numbers_each = size * max(turns * len(years), 8 * (size + len(years.theta)))  # A path, or its derivatives.
        for part in chunks(len(active), numbers_each, 10_000_000):
            search.follow(active[part], turns, last=k == len(ROUNDS))
    return search.found


def _steadily(blocks: Array) -> Array:
    """Whether values rise from each block of years to the next."""
    return np.diff(blocks, axis=0).min(axis=0) > 0


class _Search:
    """Each set's present densities, and its fate once that is known."""

    def __init__(self, years: Years, start: Array, elasticities: bool) -> None:
        size, sets = start.shape
        self.years, self.n, self.first_total = years, start.copy(), start.sum(axis=0)
        self.rare, self.elasticities = growth_from_few(years, start), elasticities
        self.found = Fate(
            kind=np.full(sets, "", object),
            **dict(zip(["period", "growth"], np.full((2, sets), np.nan), strict=True)),
            **dict(zip(["mean", "low", "high"], np.full((3, sets, size), np.nan), strict=True)),
            mean_elasticity=np.full((sets, size, len(years.theta) * elasticities), np.nan),
            reason=np.full(sets, "", object),
        )

    def pending(self, sets: Array) -> Array:
        return self.found.kind[sets] == ""

    def dies(self, sets: Array, growth: Array | float | None = None) -> None:
        self.found.kind[sets], self.found.growth[sets] = "dies-out", self.rare[sets] if growth is None else growth
        self.found.mean[sets] = self.found.low[sets] = self.found.high[sets] = 0

    def grows(self, sets: Array, growth: Array) -> None:
        self.found.kind[sets], self.found.growth[sets] = "grows", growth

    def undecided(self, sets: Array, reason: str) -> None:
        self.found.kind[sets], self.found.reason[sets] = "undecided", reason

    def persists(self, sets: Array, kind: Array | str, path: Array) -> None:
        self.found.kind[sets], self.found.mean[sets] = kind, path.mean(axis=0).T
        self.found.low[sets], self.found.high[sets] = path.min(axis=0).T, path.max(axis=0).T

    def follow(self, sets: Array, turns: int, last: bool) -> None:
        """Simulate some more turns, and record every fate that they make plain."""
        path = self.years.of(sets).path(self.n[:, sets], turns)
        totals = path.sum(axis=1)
        if (path < 0).any():
            path[(path < 0) & (path > -NOISE * totals[:, None])] = 0
        self._ends(sets, path, totals)
        self.n[:, sets] = path[-1]
        peaks = totals.reshape(_BLOCKS, -1, len(sets)).max(axis=1)
        fading = (peaks[-1] < 1e-12 * self.first_total[sets]) & (peaks[-1] < 0.99 * peaks[-2])
        self.dies(sets[self.pending(sets) & fading & ~(self.rare[sets] > 1 + _LEVEL)])

        turn_ends = path[len(self.years) - 1 :: len(self.years)]
        # Row k is how far the last state is from the one k + 1 turns before it.
        misses = gaps(turn_ends[-2::-1][: min(LONGEST, turns // 2)], path[-1])
        closest = misses.min(axis=0)
        # Multiples of a period miss about as little as it does, so take the first near miss and not the least.
        period = 1 + (misses <= np.maximum(3 * closest, 1e-9)).argmax(axis=0)
        hopeful = self.pending(sets) & (closest < np.where(period <= 4, 1e-4, 1e-7))
        for length in np.unique(period[hopeful]).tolist():
            self._returns(sets[hopeful & (period == length)], length)
        if last and (rest := self.pending(sets)).any():
            self._last_look(sets[rest], path[:, :, rest], closest[rest])

    def _ends(self, sets: Array, path: Array, totals: Array) -> None:
        """Populations that vanish, explode or leave the model's range, judged by the first year that they do."""
        floor = np.where(self.rare[sets] > 1, 0, 1 / _VAST**2)  # What grows when rare can return from any trough.
        in_range = (path.min(axis=1) >= 0) & (totals < _VAST) & (totals > floor)
        in_range |= (totals == 0) & np.isinf(self.rare[sets])  # Inflow refills an empty field.
        ended = np.flatnonzero(~in_range.all(axis=0))
        if not ended.size:
            return
        n, sets = path[in_range[:, ended].argmin(axis=0), :, ended].T, sets[ended]
        total = n.sum(axis=0)
        self.undecided(sets[np.isnan(total)], "a rate becomes undefined along the way")
        self.undecided(sets[(n < 0).any(axis=0)], "a density turns negative, so the model has left its valid range")
        # Without min or max to cut it off, such a population reaches zero only by underflow.
        crashed = (total == 0) & (self.rare[sets] > 1) & (not self.years.model.kinked)
        self.undecided(sets[crashed], "it crashes to a density too small to compute, though it grows when rare")
        gone = self.pending(sets) & (total < 1)
        self.dies(sets[gone], np.where(self.rare[sets[gone]] > 1, 0.0, self.rare[sets[gone]]))
        vast = self.pending(sets)
        self._unbounded(sets[vast], np.minimum(n[:, vast], _VAST**2))
        self.undecided(sets[self.pending(sets)], "it passes any real density, and yet would not go on growing")

    def _unbounded(self, sets: Array, n: Array) -> None:
        """Those that still grow at these vast densities. The factor is NaN if it goes on changing with density."""
        years = self.years.of(sets)
        # A run of years is judged at its own first year, so the stages are filled in.
        n = n + np.nan_to_num(years.path(n, 1), posinf=0).sum(axis=0) * (len(years) > 1)
        growth, beyond = (limiting_growth(years, n * scale) for scale in (1, 1e10))
        going = ~(np.fmin(growth, beyond) < 1 - _LEVEL)
        self.grows(sets[going], np.where(np.isclose(growth, beyond, rtol=1e-6), growth, np.nan)[going])

    def _returns(self, sets: Array, turns: int, states: Array | None = None) -> Array:
        """Record a stable point or cycle that the population has reached, or that its `states` steadily near.

        Returns whether there is a stable one at all.
        """
        years, n = self.years.of(sets), self.n[:, sets]
        root, multiplier = cycle_near(years, n, turns)
        gap = gaps(root, n)
        # At a tie in min or max there is no multiplier, and having come to rest must do.
        stable = (root.sum(axis=0) > 0) & ((multiplier < 1 + 1e-7) | np.isnan(multiplier) & (gap < 1e-10))
        reached = gap < 1e-3
        if states is not None:
            distance = np.abs(states[turns - 1 :: turns] - root).sum(axis=1)
            blocks = distance.reshape(_BLOCKS, -1, len(sets)).max(axis=1)
            reached |= _steadily(-blocks) & (blocks[-1] < 0.9 * blocks[0])
        if (chosen := stable & reached).any():
            self._record_cycle(sets[chosen], root[:, chosen], turns)
        return stable

    def _record_cycle(self, sets: Array, root: Array, turns: int) -> None:
        years = self.years.of(sets)
        orbit = years.path(root, turns)
        period = np.full(len(sets), len(orbit))
        # The shortest shift that repeats is tried last, and stands.
        for shift in reversed(range(1, len(orbit))):
            if len(orbit) % shift == 0:
                repeats = (np.abs(np.roll(orbit, shift, axis=0) - orbit) <= 1e-7 * orbit.max(axis=0)).all(axis=(0, 1))
                period[repeats] = shift
        self.persists(sets, np.where(period == 1, "settles", "cycles"), orbit)
        still = sets[period == 1]
        self.found.low[still] = self.found.high[still] = self.found.mean[still]
        self.found.period[sets] = np.where(period == 1, np.nan, period)
        if self.elasticities:
            self.found.mean_elasticity[sets] = cycle_elasticity(years, root, turns)

    def _last_look(self, sets: Array, path: Array, gap: Array) -> None:
        """What is left moves slowly or never repeats. A steady trend is followed to where it leads."""
        blocks = path.reshape(_BLOCKS, -1, *path.shape[1:])
        highs, lows = blocks.max(axis=1), blocks.min(axis=1)
        trend = [_steadily(sign * ends) for ends in (highs, lows, highs - lows) for sign in (1, -1)]
        drifting, rests = np.any(trend, axis=(0, 1)), np.zeros(len(sets), bool)
        for turns in (1, 2, 4, 8):  # The slowest approaches are those to a cycle that is about to double.
            if (slow := drifting & self.pending(sets)).any() and len(path) % (_BLOCKS * turns * len(self.years)) == 0:
                rests[slow] |= self._returns(sets[slow], turns, path[len(self.years) - 1 :: len(self.years), :, slow])
        free, peaks = self.pending(sets) & ~rests, highs.sum(axis=1)
        self.dies(sets[free & _steadily(-peaks) & (self.rare[sets] <= 1 + _LEVEL)])
        rising = sets[free & _steadily(peaks)]
        self._unbounded(rising, self.n[:, rising] / self.n[:, rising].sum(axis=0) * _VAST)
        self.undecided(sets[self.pending(sets) & drifting], f"it is still drifting after {sum(ROUNDS):,} years")
        reason = "it rests on an unstable point or cycle, from which the least change would move it"
        self.undecided(sets[self.pending(sets) & (gap < 1e-12)], reason)
        # It fluctuates if it keeps moving, and the two halves of its path have much the same mean.
        early, late = (half.mean(axis=(0, 1)) for half in np.split(blocks, 2))
        spread = highs.max(axis=0) - lows.min(axis=0)
        alike = (np.abs(late - early) <= 0.1 * spread).all(axis=0) & (spread > 1e-6 * late).any(axis=0)
        wandering = self.pending(sets) & alike
        self.persists(sets[wandering], "fluctuates", path[:, :, wandering])
        self.undecided(sets[self.pending(sets)], f"it has found no lasting pattern in {sum(ROUNDS):,} years")
