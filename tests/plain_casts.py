"""The scans that are in C alone, written plainly for one clean cast. They use gsw and SciPy."""

import gsw
import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import nnls

SSO, GRAVITY = 35.16504, 9.7963


def first_crossing(x, y, x_i):
    def at(target):
        for k in range(len(x)):
            if x[k] == target:
                return y[k]
            if k + 1 < len(x) and min(x[k], x[k + 1]) < target < max(x[k], x[k + 1]):
                return y[k] + (y[k + 1] - y[k]) * (target - x[k]) / (x[k + 1] - x[k])
        return np.nan

    return np.array([at(target) for target in np.atleast_1d(x_i)])


def mlp_threshold(SA, CT, p, criterion="density", threshold=None, p_ref=10, sigma0=gsw.sigma0):
    X = sigma0(SA, CT) if criterion == "density" else CT
    threshold = threshold or {"density": 0.03, "temperature": 0.2}[criterion]
    p_ref = p[0] if p_ref is None else p_ref
    if not p[0] <= p_ref <= p[-1]:
        return np.nan
    change = np.append(0, X[p > p_ref] - np.interp(p_ref, p, X))
    targets = [threshold] if criterion == "density" else [threshold, -threshold]
    return np.fmin.reduce(first_crossing(change, np.append(p_ref, p[p > p_ref]), targets))


def tracer_interp(tracer, p, p_i, scale_factor=0.33):
    k = np.arange(len(p))
    u = PchipInterpolator(p, k)(np.maximum(p_i, p[0]))
    z, total = k * scale_factor * np.abs(np.diff(tracer)).max(), 0
    for angle in np.arange(8) * np.pi / 16:
        c, s = np.cos(angle), np.sin(angle)
        total += c * PchipInterpolator(k, c * tracer + s * z)(u)
        total -= s * PchipInterpolator(k, c * z - s * tracer)(u)
    return np.where(p_i <= p[-1], total / 8, np.nan)


def t_interp(t, p, p_i):
    return gsw.t_from_CT(SSO, tracer_interp(gsw.CT_from_t(SSO, t, p), p, p_i), p_i)


def layer_to_stabilise(SA, t, p, L):
    """Each layer's lesser N2 less its limit, and its slack in salinity."""
    SA = np.maximum(SA, 0)
    CT = gsw.CT_from_t(SA, t, p)
    ends = []
    for end in (slice(None, -1), slice(1, None)):
        v, alpha, beta = gsw.specvol_alpha_beta(SA[end], CT[end], p[end])
        denser, scale = beta * np.diff(SA) - alpha * np.diff(CT), 1e4 * v * np.diff(p) / GRAVITY**2
        slack = (denser - 1.2 * L * scale) / gsw.beta_const_t_exact(SA[end], t[end], p[end])
        ends.append((denser / scale - L, slack))
    return np.where(ends[1][0] < ends[0][0], ends[1], ends[0])


def stabilise_SA_const_t(SA, t, p, L=1e-9):
    """Each pass is solved through its dual, by a general solver, and not by pooling levels."""
    SA, n = np.array(SA, float), len(SA)
    rules = np.vstack([np.eye(n)[:-1] - np.eye(n)[1:], -np.eye(n)])
    for _ in range(11):
        margin, slack = layer_to_stabilise(SA, t, p, L)
        if (margin >= 0).all():
            break
        # The least x with rules @ x <= bounds (Lawson and Hanson, 1974, chapter 23).
        system = -np.vstack([rules.T, np.append(slack, SA)])
        residual = system @ nnls(system, np.eye(n + 1)[n])[0] - np.eye(n + 1)[n]
        SA -= residual[:n] / residual[n]
    return SA
