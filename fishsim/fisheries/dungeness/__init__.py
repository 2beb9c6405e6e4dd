"""The weekly model of the Dungeness crab fishery (chapter 4 of the dissertation), which three experiments share.

A run goes: config -> fishery (arrays) -> calibration (to landings) -> chains (the compiled kernel) -> means.
"""
