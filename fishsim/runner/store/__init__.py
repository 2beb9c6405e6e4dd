"""Stage 4: the run folder, with its manifest, locks, parts and results."""
