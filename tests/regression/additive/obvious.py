"""The additive model the slow way: dense matrices, scipy's splines and laws, finite differences."""

import numpy as np
from scipy import interpolate, linalg, special, stats

import lifetime as lt

FAMILIES = ["birnbaum_saunders", "lognormal", "weibull"]
MEANS = {"log": np.exp, "identity": lambda eta: eta, "sqrt": np.square}


def law(family, mean, precision):
    """Return scipy's law, and its arguments."""
    if family == "birnbaum_saunders":
        return stats.fatiguelife, (np.sqrt(2 / precision), 0, mean * precision / (precision + 1))
    if family == "lognormal":
        return stats.lognorm, (precision**-0.5, 0, mean * np.exp(-0.5 / precision))
    return stats.weibull_min, (precision**0.5, 0, mean / special.gamma(1 + precision**-0.5))


def call(method, family, mean, precision, *at):
    kind, arguments = law(family, mean, precision)
    return getattr(kind, method)(*at, *arguments)


def simulate(n=60, terms=1, family="birnbaum_saunders", precision=20, seed=1):
    rng = np.random.default_rng(seed)
    x, z = rng.normal(size=n), rng.uniform(1, 3, size=(n, terms))
    mean = np.exp(2 + 0.2 * x + 0.4 * np.sin(3 * z).sum(axis=1))
    return call("ppf", family, mean, precision, rng.uniform(size=n)), x, z


def censor(y, share=0.3):
    stop = np.quantile(y, 1 - share)
    return lt.Sample.right_censored(np.minimum(y, stop), y <= stop)


def slope(function, step):
    """Return the derivative at 0, with an error of order step**4."""
    near, far = (function(h) - function(-h) for h in (step, 2 * step))
    return (8 * near - far) / (12 * step)


def cardinal(knots, z):
    """Return the natural splines that are 1 at one knot, at z."""
    spline = interpolate.CubicSpline(knots, np.eye(len(knots)), bc_type="natural")
    inside = np.clip(z, knots[0], knots[-1])
    return spline(inside) + (z - inside)[:, None] * spline(inside, 1)


def roughness(knots):
    second = interpolate.CubicSpline(knots, np.eye(len(knots)), bc_type="natural")(knots, 2)
    ends, middle = (second[:-1], second[1:]), second[:-1] + second[1:]
    return sum(rows.T * np.diff(knots) @ rows for rows in (*ends, middle)) / 6


class Dense:
    """Everything that follows from a fit's estimate, in its values at the knots."""

    def __init__(self, fit, sample, x, z):
        sample = sample if isinstance(sample, lt.Sample) else lt.Sample(sample)
        self.fit, self.y, self.failed = fit, sample.low, sample.low == sample.high
        self.cardinals = [cardinal(knots, z[:, k]) for k, knots in enumerate(fit.knots)]
        self.centred = [linalg.null_space(b.sum(axis=0)[None]) for b in self.cardinals]
        self.penalties = [s * roughness(t) for s, t in zip(fit.smoothing, fit.knots, strict=True)]
        blocks = [c.T @ s @ c for c, s in zip(self.centred, self.penalties, strict=True)]
        self.penalty = linalg.block_diag(np.zeros((2, 2)), *blocks)
        values = [c.T @ fit.term(k).value for k, c in enumerate(self.centred)]
        self.beta, self.delta = np.concatenate([fit.coef, *values]), fit.params["precision"]
        self.owner = np.repeat(np.arange(-1, len(values)), [2, *map(len, values)])
        self.design = self.rows(x, z)
        self.eta = self.design @ self.beta
        self.steps = {"eta": 1e-3 * self.eta.min(), "delta": 1e-3 * self.delta, "y": 1e-3 * self.y}
        self.weights = -self.second("eta", "eta")
        self.mean_block = self.design.T * self.weights @ self.design + self.penalty
        border = -(self.design.T @ self.second("eta", "delta"))[:, None]
        corner = -self.second("delta", "delta").sum()
        self.information = np.block([[self.mean_block, border], [border.T, corner]])

    def term_rows(self, k, z):
        return cardinal(self.fit.knots[k], z) @ self.centred[k]

    def rows(self, x, z):
        terms = (self.term_rows(k, column) for k, column in enumerate(z.T))
        return np.column_stack([np.ones(len(x)), x, *terms])

    def call(self, method, eta, delta, *at):
        problem = self.fit._problem
        return call(method, problem.family, MEANS[problem.link_name](eta), delta, *at)

    def loglik(self, eta=0.0, delta=0.0, y=0.0):
        at = self.eta + eta, self.delta + delta, self.y + y
        return np.where(self.failed, self.call("logpdf", *at), self.call("logsf", *at))

    def first(self, name, **moves):
        def moved(h):
            return self.loglik(**{**moves, name: moves.get(name, 0) + h})

        return slope(moved, self.steps[name])

    def second(self, name, other):
        return slope(lambda h: self.first(name, **{other: h}), self.steps[other])

    def score(self):
        mean = self.design.T @ self.first("eta") - self.penalty @ self.beta
        return np.append(mean, self.first("delta").sum())

    def degrees(self):
        shares = np.linalg.solve(self.mean_block, self.mean_block - self.penalty).diagonal()
        own = [b.T * self.weights @ b for b in self.cardinals]
        smoothers = zip(own, self.penalties, strict=True)
        return (
            [shares[self.owner == k].sum() for k in range(len(own))],
            [np.linalg.solve(a + s, a).trace() for a, s in smoothers],
        )

    def marginal(self):
        ranks = np.array([len(knots) - 2 for knots in self.fit.knots])
        volume = np.linalg.slogdet(self.mean_block)[1] - ranks @ np.log(self.fit.smoothing)
        return volume - 2 * self.fit.penalized_loglik

    def delta_method(self, function, x, z):
        """Return a function of (eta, delta) at new rows, and its standard error."""
        rows = self.rows(x, z)
        eta = rows @ self.beta
        by_eta = slope(lambda h: function(eta + h, self.delta), self.steps["eta"])
        by_delta = slope(lambda h: function(eta, self.delta + h), self.steps["delta"])
        gradient = np.column_stack([rows * by_eta[:, None], by_delta])
        variance = np.vecdot(gradient, np.linalg.solve(self.information, gradient.T).T)
        return function(eta, self.delta), np.sqrt(variance)

    def curvatures(self, perturbation, on, free=True):
        delta, sd = self.delta, self.call("std", self.eta, self.delta)
        if perturbation == "case_weight":
            e, d = self.first("eta"), self.first("delta")
        elif perturbation == "response":
            e, d = sd * self.second("eta", "y"), sd * self.second("delta", "y")
        else:
            e = -delta * self.second("eta", "delta")
            d = -self.first("delta") - delta * self.second("delta", "delta")
        kept = slice(None if free else -1)
        pulls, information = np.vstack([self.design.T * e, d])[kept], self.information[kept, kept]
        group = np.append(np.where(self.owner < 0, "coef", "smooth"), "precision")[kept]
        others = np.ix_(*2 * [(group != on) & (on != "all")])
        inverse = np.linalg.inv(information)
        inverse[others] -= np.linalg.inv(information[others])
        return 2 * pulls.T @ inverse @ pulls
