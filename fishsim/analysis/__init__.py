"""Sensitivity and solve: they choose cells, have the runner run them, and read the results."""
