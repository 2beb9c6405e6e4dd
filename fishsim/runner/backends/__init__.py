"""Stage 3: the places where parts are computed. They read and write no run folder."""
