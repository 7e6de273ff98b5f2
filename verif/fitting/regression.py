"""Ridge logistic regression."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from ...golden.spec.formats import Flags, Floats


def logistic(x: Floats, y: Flags, weight: Floats, ridge: Floats) -> Floats:
    def loss(b: Floats) -> tuple[float, Floats]:
        score = x @ b
        value = weight @ (np.logaddexp(0, score) - y * score) + ridge @ b**2 / 2
        return float(value), (weight * (expit(score) - y)) @ x + ridge * b

    def curvature(b: Floats) -> Floats:
        p = expit(x @ b)
        return (x.T * (weight * p * (1 - p))) @ x + np.diag(ridge)

    return minimize(loss, np.zeros(x.shape[1]), jac=True, hess=curvature, method="trust-exact").x
