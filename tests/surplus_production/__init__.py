SMALL = {"chains": 2, "draws": 200, "retrospective.peels": 1, "leave_one_out": False}
