"""Dungeness crab seasons as managers set them today: late openings, toxin closures and pot cuts for whales."""
