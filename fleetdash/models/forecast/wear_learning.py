"""Learn a parameter's models from the fleet's paths.

Shapes are weighed by how well they forecast each path's last reading from much earlier ones. The same forecasts then
set the width.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp, ndtri, softmax

from fleetdash.arrays import FloatArray, ratio
from fleetdash.models.forecast.time_left import Table, tabulate
from fleetdash.models.forecast.wear_filter import Mix
from fleetdash.models.forecast.wear_model import Model, Outlook, outlook
from fleetdash.models.forecast.wear_paths import WearPaths
from fleetdash.models.forecast.wear_search import USUAL_RATE_SPREAD, ShapeFit, fit_shapes
from fleetdash.models.forecast.wear_shapes import FEWEST_FINISHED, Shape, log_prior

MOST_TEACHERS = 160
# No more paths than this count in full towards the choice of shape: no shape is ever exactly right.
SUREST_FLEET = 40
# A shape whose log likelihood is this far below the best is out, however it forecasts.
WORST_FIT = 30
# A fleet of this many, that leaves straight wear this likely, is taken to wear straight.
SETTLING_FLEET, SETTLED = 8, 0.8
ROUGHEST = 4
FEWEST_STEPS = 20  # to tell jumps from scatter
# No one forecast counts against a shape by more than this, in log density.
WORST_MISS = 4
# A path this many standard deviations slower than the fleet may have a stuck gauge; this is the chance given to that.
STALLED, STUCK = 3, 0.25
# A limit on the far side that is nearer than this to the start counts only for a path that is heading for it.
NEAR_THE_START = 0.05
ORIGINS = (1 / 3, 2 / 3)
# Forecasts may narrow to this share of the model's width; a fleet of this many is allowed half the way.
NARROWEST, NARROWING_FLEET = 0.6, 10
# Curved wear may not go on as its shape says. Where no path has been yet, its rate is this much in doubt, by its turn.
UNSEEN_DOUBT = {1: 0.15, 0: 0.0, -1: 0.06}
STRATA = np.array([0.02, 0.06, 0.12, 0.3, 0.3, 0.12, 0.06, 0.02])


@dataclass(frozen=True)
class LearnedWear:
    models: tuple[Model, ...]  # the last is for a path whose rate changes as the fleet's do not
    typical_age: float  # the models' unit of age
    teachers: int
    seen: float  # the wear that several paths have reached
    jumpiness: float = 0.0
    widening: float = 1.0
    other_limit: float = -math.inf  # on the far side of the start

    @property
    def course(self) -> str:
        turn = sum(model.weight * model.shape.turn for model in self.models)
        if max(self.models, key=lambda model: model.weight).shape.family == "learned":
            return "wear along the fleet's own curve"
        return "straight wear" if abs(turn) < 0.1 else "wear that speeds up" if turn > 0 else "wear that slows down"

    def outlook(self, paths: WearPaths) -> Outlook:
        found = outlook(self.models, replace(paths, age=paths.age / self.typical_age))
        usual = logsumexp(found.log_likelihood[:-1], axis=0, b=found.weight[:-1])
        # The fewer paths have been seen to keep their rate, the likelier it is that one will not.
        odds = np.exp(np.clip(found.log_likelihood[-1] - usual, -30, 30)) * max(0.1 / self.teachers**2, 0.002)
        weight = np.vstack([found.weight[:-1], odds]) / (1 + odds)
        return replace(found, weight=weight, variance=found.variance * self.widening**2, jumpiness=self.jumpiness)

    def _outlook_to_the_limit(self, paths: WearPaths) -> Outlook:
        found = self.outlook(paths)
        unseen = np.clip((1 - self.seen) / np.maximum(1 - paths.wear[-1], 1e-9), 0, 1)
        doubt = unseen * np.array([[UNSEEN_DOUBT[int(np.sign(m.shape.turn))]] for m in self.models]) * found.rate
        variance = found.variance + np.array([0, 0, 1, 0])[:, None, None] * doubt**2
        rate, weight, fleet = found.rate + doubt / 2, found.weight, self.models[-1]
        least = fleet.rate - STALLED * math.sqrt(fleet.rate_variance)
        # The last model gives way to one in which such a path takes up the fleet's rate from today.
        stalled = (np.abs((weight * rate).sum(axis=0)) < max(least, fleet.rate / 10)) & (
            self.teachers >= FEWEST_FINISHED
        )
        rate[-1, stalled], variance[2, -1, stalled], variance[3, -1, stalled] = fleet.rate, fleet.rate_variance, 0
        shares = np.array([[model.weight * (1 - STUCK)] for model in self.models[:-1]] + [[STUCK]])
        return replace(found, rate=rate, variance=variance, weight=np.where(stalled, shares, weight))

    def time_left(self, paths: WearPaths) -> tuple[Table, FloatArray]:
        """Given that each has lasted so far; and the chance that it does not keep its rate."""
        found, limit = self._outlook_to_the_limit(paths), np.ones(1)

        is_heading_back = found.rate[:-1].min(axis=0) < 0
        far_side_counts = is_heading_back | (self.other_limit < -NEAR_THE_START)

        def within(left: FloatArray) -> FloatArray:
            age = found.age + left / self.typical_age
            upper = 1 - found.chance_above(age, limit)
            if math.isinf(self.other_limit):
                return upper
            return upper - far_side_counts * (1 - found.chance_above(age, limit * self.other_limit))

        so_far = np.maximum(within(np.zeros(paths.size)), 1e-12)
        return tabulate(lambda left: 1 - within(left) / so_far, paths.size, self.typical_age), found.weight[-1]

    def fan(self, path: WearPaths, ages: FloatArray, chances: FloatArray) -> FloatArray:
        """By chances and ages: the wear that one path stays below."""
        found, low, width = self._outlook_to_the_limit(path), np.full((len(chances), len(ages)), -8.0), 16.0
        for _ in range(22):
            width /= 2
            above = found.chance_above(ages[:, None] / self.typical_age, (low + width)[..., None])[..., 0]
            low += width * (1 - above < chances[:, None])
        return low

    def errors(self, known: WearPaths, age: FloatArray, wear: FloatArray) -> FloatArray:
        """Normal scores of later readings, as forecast from `known`. NaN where the reading is not later."""
        chance = self.outlook(known).chance_above(age / self.typical_age, wear, measured=True)
        return np.where(age > known.age[-1], np.clip(-ndtri(np.clip(chance, 1e-9, 1 - 1e-9)), -3, 3), np.nan)


def learn(paths: WearPaths, start_is_known: bool) -> LearnedWear | None:
    """None where the paths say too little of the rate, or of the scatter."""
    moving = np.flatnonzero(paths.age[-1] > paths.age[0])
    if (paths.lengths[moving] - 2).sum() < 1:
        return _from_rates_alone(paths, start_is_known)
    teachers = paths.take(moving[np.unique(np.linspace(0, len(moving) - 1, MOST_TEACHERS).astype(np.intp))])
    # A few paths far rougher than the rest are no lesson for the rest.
    roughness = np.nan_to_num(teachers.roughness)
    if np.count_nonzero(teachers.lengths > 2) >= SETTLING_FLEET:
        usual = max(float(np.quantile(roughness[teachers.lengths > 2], 0.8)), 0.002)
        teachers = teachers.take(roughness <= ROUGHEST * usual)
    typical_age = float(np.quantile(teachers.age[-1], 0.75))
    scaled = replace(teachers, age=teachers.age / typical_age)
    models = _few(_weighed(fit_shapes(scaled, start_is_known), scaled))
    best = max(models, key=lambda model: model.weight)
    wander = max(4 * best.mix.wander, (best.rate**2 + best.rate_variance) / best.variance)
    models.append(replace(best, mix=replace(best.mix, wander=wander), weight=0))
    seen = float(np.sort(paths.wear[-1, moving])[-FEWEST_FINISHED:][0])
    learned = LearnedWear(tuple(models), typical_age, len(moving), seen, _jumpiness(scaled, best.shape))
    errors = [learned.errors(teachers.early(share), teachers.age[-1], teachers.wear[-1]) for share in ORIGINS]
    widening = _widening(np.nan_to_num(errors, nan=1))
    # Jumps are rare, so a quiet past is no reason to narrow.
    return replace(learned, widening=max(widening, 1) if learned.jumpiness else widening)


def _from_rates_alone(paths: WearPaths, start_is_known: bool) -> LearnedWear | None:
    """No path has three readings, so scatter cannot be told from differing rates. Each is given all the spread."""
    first = (np.zeros(paths.size),) * 2 if start_is_known else (paths.age[0], paths.wear[0])
    moving = paths.age[-1] > first[0]
    if moving.sum() < FEWEST_FINISHED:
        return None
    typical_age = float(np.median((paths.age[-1] - first[0])[moving]))
    rates = ratio(paths.wear[-1] - first[1], (paths.age[-1] - first[0]) / typical_age)[moving]
    rate = float(rates.mean())
    variance = max(float(rates.var(ddof=1)), (USUAL_RATE_SPREAD * rate) ** 2, 1e-10) * (1 + 1 / len(rates))
    starts = (0.0, 1e-6) if start_is_known else (0.0, 1.0)
    model = Model(Shape(), Mix(0.1, 1, 0), 1, variance, min(len(rates) - 1, 5), *starts, rate, variance)
    return LearnedWear((model, replace(model, weight=0)), typical_age, len(rates), 0)


def _jumpiness(paths: WearPaths, shape: Shape) -> float:
    """The steps' skewness over their coefficient of variation, if it is more than chance would give."""
    is_step = (paths.count[1:] > 0) & (paths.lengths > 2)
    rise, gap = (np.diff(x, axis=0) * is_step for x in (shape.straightened(paths.wear)[0], shape.clock(paths.age)))
    misses = (rise - gap * ratio(rise.sum(axis=0), gap.sum(axis=0), 0))[is_step]
    if len(misses) < FEWEST_STEPS or (variance := float(np.mean(misses**2))) < 1e-16:
        return 0.0
    # Scaled by their own scatter, one large step is no evidence, and nor is noise.
    cubes = misses**3 - 3 * variance * misses
    if cubes.sum() <= 2.5 * math.sqrt((cubes**2).sum()):
        return 0.0
    return float(np.clip(cubes.mean() * rise[is_step].mean() / variance**2, 0, 2))


def _widening(errors: FloatArray) -> float:
    """The errors' own spread, shrunk towards 1 as far as chance could explain it (James–Stein), and never far down."""
    paths, excess = errors.shape[1], math.log(max(float(np.mean(errors**2)), 1e-6)) / 2
    real = max(1 - 1 / (3 * paths * excess**2 + 1e-12), 0)
    return max(math.exp(real * excess), NARROWEST + (1 - NARROWEST) / (1 + (paths / NARROWING_FLEET) ** 2))


def _weighed(fits: dict[Shape, ShapeFit], paths: WearPaths) -> list[Model]:
    best, tempering = tuple(fit.models[0] for fit in fits.values()), min(SUREST_FLEET / paths.size, 1)
    densities = [outlook(best, paths.early(share)).log_density(paths.age[-1], paths.wear[-1]) for share in ORIGINS]
    likelihoods = tempering * np.array([fit.log_likelihood for fit in fits.values()])
    # A lone path's last reading has shaped its own models, so there the likelihood has to decide.
    others = 1 - 1 / paths.size
    misses = np.maximum(np.array(densities) - np.max(densities, axis=1, keepdims=True), -WORST_MISS)
    scores = others * tempering * misses.sum(axis=(0, 2))
    scores += np.minimum(likelihoods - likelihoods.max() + others * WORST_FIT, 0)
    weights = softmax(scores + np.array([log_prior(shape, fits) for shape in fits]))
    if paths.size >= SETTLING_FLEET and weights[0] > SETTLED:
        return fits[Shape()].models
    return [replace(m, weight=m.weight * w) for fit, w in zip(fits.values(), weights, strict=True) for m in fit.models]


def _few(models: list[Model]) -> list[Model]:
    """A few that stand for all, spread from slowing to speeding wear."""
    turns = {shape: shape.turn for shape in {model.shape for model in models}}
    models = sorted(models, key=lambda model: turns[model.shape])
    picks = np.searchsorted(np.cumsum([model.weight for model in models]), np.cumsum(STRATA) - STRATA / 2)
    return [replace(models[pick], weight=float(STRATA[picks == pick].sum())) for pick in np.unique(picks)]
