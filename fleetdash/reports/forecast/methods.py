"""How each method forecasts, and what must be known before acting on it."""

from fleetdash.analyses.forecast.analysis import Forecast
from fleetdash.phrases import listed

# Until some aircraft has worn this far, the shape of the rest of the way is a guess.
YOUNG_WEAR, FEW_AIRCRAFT, FEW_FAILURES = 0.6, 5, 10
PAPER_CAUTION = (
    "The paper's method assumes straight wear and counts only the uncertainty of the fitted line. On real wear it is "
    "overconfident: read these lives as an order of urgency, not as clearance to fly."
)
PAPER_METHOD = r"""
**The line.** With $x$ a parameter's distance from its start value at time $t$, the rate of drift and its variance
over $n$ readings are

$$
m = \frac{\sum x t}{\sum t^2}, \qquad \sigma^2 = \frac{\sum (x - m t)^2}{(n - 1) \sum t^2}.
$$

The start value is the nominal if there is one, and otherwise the first reading, from which time then counts.

**Change of rate.** A broken line is also fitted, with its break a set number of intervals before the last reading.
If a t-test finds the change of slope significant, the forecast runs on from the break at the later rate.

**Time to the limit.** A margin $L$ is used up by time $t$ with probability

$$
G(t) = 1 - \Phi\left(\frac{L/t - m}{\sigma}\right), \qquad \text{so the γ-life is} \quad
t_\gamma = \frac{L}{m + \sigma\,\Phi^{-1}(\gamma)}.
$$

A reading at or past a limit settles the matter, whatever the line says.

**Aircraft and groups.** An aircraft is due when any parameter is: $G_c = 1 - \prod (1 - G_i)$. An aircraft drawn at
random has the mean of the $G_c$, and the first in a group has $1 - \prod (1 - G_c)$. "From today" counts from each
aircraft's latest reading, and takes no credit for its having lasted so far.

**Assumptions.** Wear is straight, parameters and aircraft are independent, and every replacement is marked. Future
scatter and curvature are left out, which is why the stated confidence often fails on real wear.

**Source.** Buryak, Skrynnikov, Khrulin and Shaginova, *Mekhatronika, Avtomatizatsiya, Upravlenie* 23(9), 2022,
doi 10.17587/mau.23.496-503.
"""
FLEET_METHOD = r"""
**The model.** On a scale of wear $g$ and of age $u$ under which it runs straight, each parameter of each aircraft is

$$
g(\text{reading}) = \text{start} + \text{rate} \cdot u + \text{scatter}(u) + \text{noise}.
$$

Scatter builds up, as a Wiener process and a wandering rate; noise does not. Starts and rates vary about the fleet's, so
an aircraft with few readings leans on the others. A Kalman filter gives the forecast, with Student tails.

**The shape.** Straight, power-law and exponential courses are tried, and the fleet's own once three aircraft have gone
all the way. They are weighed by how well they forecast each aircraft's latest reading from a third and two thirds of
its record. The errors of those forecasts also correct the width. Curved wear is given
further doubt in its rate beyond the level that three aircraft have reached.

**The life** is the age by which the wear has passed its limit with probability $1 - \gamma$, given that it has not by
the latest reading. Parameters whose errors are correlated are combined by a Gumbel copula, and others as independent.

**With failures and no limits,** the parameters that change over a life are weighed into a health index (Fisher's
discriminant). The failed units give the prior for its exponential course, its level at failure and the life.

**Assumptions.** Aircraft are alike enough to learn from one another, and the future is flown like the past. Wear that
changes its course only past the level that any aircraft has reached cannot be foreseen. The track record shows how the
forecasts have held on this data.
"""


def method(result: Forecast) -> str:
    return FLEET_METHOD if result.paths.fleet else PAPER_METHOD


def caution(result: Forecast) -> str:
    if (fleet := result.paths.fleet) is None:
        return PAPER_CAUTION
    if result.health:
        few = result.health.learned.teachers < FEW_FAILURES
        return "The health index knows only the kinds of failure on record" + ", and those are few" * few + "."
    names = result.data.readings.parameter_names
    limiting = set(result.paths.parameter[result.limiting_path[result.limiting_path >= 0]].tolist())
    fits = {names[number]: fit for number, fit in fleet.parameters.items() if number in limiting}
    young = [name for name, fit in fits.items() if fit.furthest_wear < YOUNG_WEAR]
    sentences = [
        f"No aircraft is near the limit for {listed(young, most=3)}: if wear speeds up later, lives are shorter."
    ]
    few = any(fit.aircraft_count < FEW_AIRCRAFT for fit in fits.values())
    return " ".join(sentences * bool(young) + ["So few aircraft say little about the shape of wear."] * few)
