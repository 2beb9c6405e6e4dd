SMALL = {
    "precaution": [0, 0.9],
    "starts": 1,
    "omega_steps": 1,
    "retrospective_years": 1,
    "target_f": None,
    "closed_loop.replicates": 10,
}
