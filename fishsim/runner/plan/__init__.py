"""Stage 2: a request becomes validated cells, their tasks, and the parts in which those are saved."""
