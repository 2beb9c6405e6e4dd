"""The statistics and the search, on arrays alone."""
