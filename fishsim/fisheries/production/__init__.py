"""The state-space surplus-production model: its equations, its filter and its fit."""
