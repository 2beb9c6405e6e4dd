"""The settings of the published fits, for the tests and the benchmark."""

import math

NO_REFITS = {"retrospective.peels": 0, "leave_one_out": False}
MEYER_MILLAR = {
    "r": {"median": math.exp(-1.38), "log_sd": 3.845**-0.5},
    "carrying_capacity": {"median": math.exp(5.0429), "log_sd": 3.7604**-0.5},
    "process_sd": {"shape": 3.7855, "scale": 0.010223},
    "observation_sd": {"shape": 1.7086, "scale": 0.0086139},
}
JABBA = {
    "leave_out": ["BRA_LL1"],
    "bmsy_over_k": 0.4,
    "added_cv": 0.2,
    "priors": {
        "r": {"median": 0.42, "log_sd": 0.37},
        "carrying_capacity": {"median": 200_000, "log_sd": 0.833},  # a CV of 1
        "first_depletion": {"median": 1, "log_sd": 0.246},  # a CV of 0.25
        "process_sd": {"shape": 4, "scale": 0.01},
        "observation_sd": {"shape": 0.001, "scale": 0.001},
        "q": "uniform",
    },
}
