"""How each method forecasts."""

from fleetdash.analyses.forecast.analysis import Forecast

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
**The trend.** Each parameter of each aircraft has a level and a rate, which a Kalman filter follows:

$$
g(\text{reading}) = \text{level} + \text{noise}, \qquad d\,\text{level} = \text{rate} \cdot dt + \text{scatter}.
$$

The scale $g$ is straight, or lets the rate grow with the wear. The noise, the scatter and the usual rate are learned
from the whole fleet, so an aircraft with few readings leans on the others. Nothing is assumed about when a part was
new. The gauge's step is a doubt that no number of readings removes, and any aircraft may have sped up at a recent
inspection.

**The course.** Wherever other aircraft have worn further, the time $T$ that they took is compared with the time $L$
that their own trend had promised. A regression of $\log(T / L)$ on rate, age and wear corrects each forecast and sets
its width. This is how a knee is learned.

**The unseen.** The fleet's experience is the wear that three aircraft have reached, and the age of its oldest parts.
Beyond it wear may speed up, so time that lies there is drawn in: at 90 % confidence, to about that age again. Slow
aircraft still get longer than fast ones. Such a forecast is a time to inspect again.

**The life** is the age by which the wear has passed its limit with probability $1 - \gamma$. Parameters whose errors
are correlated are combined by a Gumbel copula, and others as independent.

**With failures and no limits,** the parameters that change over a life are weighed into a health index (Fisher's
discriminant). The failed units give the prior for its exponential course, its level at failure and the life.

**Assumptions.** Aircraft are alike enough to learn from one another, and the future is flown like the past. A knee that
comes soon after the fleet's experience ends is missed. The track record shows how the forecasts have held on this data.
"""
SCHEDULE_METHOD = """
Each task is due at its limit in hours, cycles or days, whichever comes first. Hours and cycles become dates at the
aircraft's use, rounded down.
"""


def method(result: Forecast) -> str:
    return FLEET_METHOD if result.paths.fleet else PAPER_METHOD
