"""Where things are in a file: its header, the declared columns, and the margins around the data."""
