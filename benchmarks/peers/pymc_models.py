"""The same posteriors in PyMC, sampled by nutpie on one core. It runs in the peer's Python, without fishsim.

Usage: python pymc_models.py albacore|gag DATA.npz DRAWS.npz
"""

import sys
import time

import numpy as np
import nutpie
import pymc as pm


def albacore(data):
    """Meyer and Millar's model. The states are parameters, so no loop is needed."""
    catch, index = data["catch"], data["index"]
    capacity = pm.LogNormal("capacity", 5.0429, tau=3.7604, initval=270)
    r = pm.LogNormal("r", -1.38, tau=3.845, initval=0.3)
    process = pm.InverseGamma("process", 3.7855, 0.010223)
    observation = pm.InverseGamma("observation", 1.7086, 0.0086139)
    log_q = pm.Flat("log_q", initval=np.log(0.24))
    state = pm.Flat("state", shape=len(catch), initval=np.log(index / index[0]))
    before = pm.math.exp(state[:-1])
    following = pm.math.maximum(before + r * before * (1 - before) - catch[:-1] / capacity, 1e-3)
    expected = pm.math.concatenate([[0.0], pm.math.log(following)])
    pm.Potential("dynamics", pm.logp(pm.Normal.dist(expected, pm.math.sqrt(process)), state).sum())
    pm.Normal("seen", log_q + pm.math.log(capacity) + state, pm.math.sqrt(observation), observed=np.log(index))
    return ["capacity", "r", "process", "observation", "log_q"], 1500


def gag(data):
    """Equation 12, with effort over its geometric mean."""
    harvest, reserve = data["harvest"], data["reserve"]
    bounds = {"r": (0, 1), "q": (0, 1), "k": (0, 1), "alpha": (0, 1), "gamma1": (1, 2), "gamma2": (0.5, 1)}
    r, q, k, alpha, gamma1, gamma2 = (
        pm.Uniform(name, *ends, initval=start)
        for (name, ends), start in zip(bounds.items(), data["start"], strict=False)
    )
    log_sigma = pm.Flat("log_sigma", initval=data["start"][-1])
    power = pm.math.exp(alpha * data["log_effort"]) * (1 + (gamma2 - 1) * reserve)
    index = harvest[:-1] / power[:-1]
    growth = (1 + (gamma1 - 1) * reserve[:-1]) * index * (r - k * index)
    pm.Normal("seen", power[1:] * (index + growth - q * harvest[:-1]), pm.math.exp(log_sigma), observed=harvest[1:])
    return [*bounds, "log_sigma"], 1000


if __name__ == "__main__":
    with pm.Model() as model:
        names, draws = {"albacore": albacore, "gag": gag}[sys.argv[1]](np.load(sys.argv[2]))
    began = time.process_time()
    compiled = nutpie.compile_pymc_model(model, jitter_rvs=set(), default_initialization_strategy="support_point")
    ready = time.process_time()
    trace = nutpie.sample(compiled, draws=draws, tune=400, chains=4, cores=1, seed=1, progress_bar=False)
    seconds = time.process_time() - ready
    chains = np.stack([trace.posterior[name].to_numpy() for name in names], axis=-1)
    np.savez(sys.argv[3], draws=chains, seconds=seconds, compiling=ready - began)
