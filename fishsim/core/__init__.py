"""What every layer builds on: the Experiment contract, configs, random streams and errors."""
