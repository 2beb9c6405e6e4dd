"""What the cells of a column mean: numbers, names, units and codes for withheld data."""
