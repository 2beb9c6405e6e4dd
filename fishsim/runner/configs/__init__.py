"""Stage 1: YAML files, `extends` and flags become a request."""
