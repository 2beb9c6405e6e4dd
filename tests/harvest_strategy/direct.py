"""Runs the experiment's own functions, with no run folder."""

import pandas as pd

from fishsim.experiments.harvest_strategy.config import HarvestConfig
from fishsim.experiments.harvest_strategy.simulate import simulate, tasks
from fishsim.experiments.harvest_strategy.summary import summarize
from fishsim.plugin import Streams
from tests.support import refusal

WITHOUT_NOISE = {
    "replicates": 1,
    "recruitment_sd": 0,
    "assessment_error": {"log_sd": 0},
    "index_error": {"log_sd": 0},
}


def results_of(config):
    blocks = [simulate(config, task, Streams(config.seed)) for task in tasks(config)]
    return {name: pd.concat([one[name] for one in blocks if name in one], ignore_index=True) for name in blocks[0]}


def years_of(**keys):
    return results_of(HarvestConfig(**keys))["years"]


def summary_of(**keys):
    config = HarvestConfig(**keys)
    return summarize(config, results_of(config))


def refused(**keys):
    return refusal({"experiment": "harvest_strategy"} | keys)
