"""Synthetic random walks whose drift is their level, as a kmodels generator.

Each curve has times of its own. See docs/data-sources.md.
"""

import argparse
import sys

import numpy as np


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--n", type=int, default=60)
    parser.add_argument("--drift", type=float, default=4.0)
    options = parser.parse_args()
    levels = np.arange(options.n) % 3 + 1

    for request in sys.stdin:
        seed = int(request.split()[1])
        rng = np.random.default_rng(seed)
        steps = rng.dirichlet(np.ones(40), options.n)
        moves = rng.normal(options.drift * levels[:, None] * steps, np.sqrt(steps))
        times, values = (np.pad(part.cumsum(axis=1), ((0, 0), (1, 0))) for part in (steps, moves))
        print("curves", seed, options.n, times.shape[1], options.n)
        np.savetxt(sys.stdout, times, "%.17g")
        np.savetxt(sys.stdout, np.column_stack([levels, values]), "%.17g")
        sys.stdout.flush()


if __name__ == "__main__":
    main()
