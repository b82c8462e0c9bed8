"""Mean ranks, Friedman's test and Nemenyi's critical difference from SciPy, on synthetic scores."""

import json
from pathlib import Path

import numpy as np
from scipy import stats

rng = np.random.default_rng(2026)
cases = []
for scenarios, methods, decimals in [(4, 3, 3), (12, 4, 1), (24, 10, 2), (9, 6, 0)]:
    scores = rng.normal(np.linspace(0, 1.5, methods), 1, (scenarios, methods)).round(decimals)
    test = stats.friedmanchisquare(*scores.T)
    q = stats.studentized_range.ppf(0.95, methods, np.inf) / np.sqrt(2)
    cases.append(
        {
            "scores": scores.tolist(),
            "mean_ranks": stats.rankdata(-scores, axis=1).mean(axis=0).tolist(),
            "statistic": test.statistic,
            "p_value": test.pvalue,
            "critical_difference": q * np.sqrt(methods * (methods + 1) / (6 * scenarios)),
        }
    )
Path("crates/montecarlo/tests/reference/ranks.json").write_text(json.dumps(cases) + "\n")
