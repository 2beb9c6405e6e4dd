"""Stage 5: stored results become summary tables and a finding."""
