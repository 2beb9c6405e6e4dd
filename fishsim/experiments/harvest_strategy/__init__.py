"""Harvest rules in closed loop, on a stock from life history or from a Stock Synthesis report."""
