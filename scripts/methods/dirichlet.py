"""A Dirichlet process mixture from scikit-learn as a kmodels method that chooses its own K.

See docs/adding-a-method.md.
"""

import sys
from itertools import islice

import numpy as np
from sklearn.mixture import BayesianGaussianMixture

MAX_CLUSTERS = 30


def main() -> None:
    for header in sys.stdin:
        n, _, _, seed = map(int, header.split()[1:])
        curves = np.loadtxt(islice(sys.stdin, n), ndmin=2)
        mixture = BayesianGaussianMixture(
            n_components=min(MAX_CLUSTERS, n), covariance_type="spherical", random_state=seed
        )
        labels = mixture.fit_predict(curves)
        print("values", seed, f"iterations={mixture.n_iter_}")
        print("means", seed, *mixture.means_.shape)
        np.savetxt(sys.stdout, mixture.means_)
        print("labels", seed, *(labels + 1), flush=True)


if __name__ == "__main__":
    main()
