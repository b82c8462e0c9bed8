"""Agglomerative clustering from scikit-learn as a kmodels method.

See docs/adding-a-method.md.
"""

import argparse
import sys
from itertools import islice

import numpy as np
from sklearn.cluster import AgglomerativeClustering


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--linkage", default="ward")
    linkage = parser.parse_args().linkage

    for header in sys.stdin:
        n, _, k, seed = map(int, header.split()[1:])
        curves = np.loadtxt(islice(sys.stdin, n), ndmin=2)
        try:
            labels = AgglomerativeClustering(k, linkage=linkage).fit_predict(curves)
            print("labels", seed, *(labels + 1), flush=True)
        except ValueError as error:
            print("error", seed, *str(error).split(), flush=True)


if __name__ == "__main__":
    main()
