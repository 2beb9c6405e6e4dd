"""Named random streams."""

import hashlib
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Streams:
    """Generators keyed by seed, replicate and process name, and by nothing else.

    So sweep cells share their random numbers, and neither workers nor further replicates can change a draw.
    """

    seed: int

    def generator(self, process: str, replicate: int = 0) -> np.random.Generator:
        """A new generator at the start of its stream: the same arguments give the same draws again.

        Args:
            process: What is drawn, such as "recruitment".
            replicate: The number of the replicate or chain, from 0.
        """
        name = int.from_bytes(hashlib.sha256(process.encode()).digest()[:16], "little")
        sequence = np.random.SeedSequence(self.seed, spawn_key=(replicate, name))
        return np.random.Generator(np.random.PCG64(sequence))
