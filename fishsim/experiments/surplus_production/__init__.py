"""Stock status and reserve effects from noisy indices."""
