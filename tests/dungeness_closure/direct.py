"""An experiment's own functions, called without a run folder."""

from collections import defaultdict

import pandas as pd

from fishsim.plugin import Streams
from fishsim.runner import registry


def results_of(name, config):
    experiment, pieces = registry.load(name), defaultdict(list)
    for task in experiment.tasks(config):
        for table, rows in experiment.simulate(config, task, Streams(config.seed)).items():
            pieces[table].append(rows)
    return {table: pd.concat(rows, ignore_index=True) for table, rows in pieces.items()}


def summary_of(name, keys):
    """The keys are as in a config file, so none is dotted."""
    experiment = registry.load(name)
    config = experiment.config(**keys)
    return experiment.summarize(config, results_of(name, config))
