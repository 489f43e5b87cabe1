"""Seeding: each path's random streams are a function of the seed and the path's number alone."""

import numpy as np
from numpy.typing import NDArray


def seed_words(seed: int, kind: int, first_path: int, paths: int) -> NDArray[np.uint64]:
    """Three rows, which start the Brownian streams (kind 0) or the jump streams (kind 1).

    Path k takes its words from block k of the counter-based Philox generator, which can be entered anywhere
    at no cost.
    """
    philox = np.random.Philox(key=seed + (kind << 64), counter=first_path)
    return philox.random_raw(4 * paths).reshape(paths, 4).T[:3]
