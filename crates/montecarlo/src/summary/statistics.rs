//! Summaries of a metric's values. NaN stands for a statistic that too few values leave undefined.

use analysis::numbers::quantile;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The mean and its standard error.
pub(super) fn mean_and_error(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let rough = values.iter().sum::<f64>() / count;
    // The second pass makes a constant column's mean exact, and its error 0.
    let mean = rough + values.iter().map(|value| value - rough).sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (mean, (squares / (count - 1.0) / count).sqrt())
}

/// One metric of one method in one scenario.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of values summarised, which leaves out failures.
    pub replicates: usize,
    /// The number of replicates on which the method failed.
    pub failed: usize,
    /// The mean.
    pub mean: f64,
    /// The Monte Carlo standard error of the mean.
    pub mcse: f64,
    /// The minimum, the three quartiles and the maximum.
    pub quartiles: [f64; 5],
}

impl Summary {
    /// Student's 95% interval for the mean.
    pub fn interval(&self) -> (f64, f64) {
        let margin = critical_t(self.replicates as f64 - 1.0) * self.mcse;
        (self.mean - margin, self.mean + margin)
    }

    pub(super) fn new(sorted: &[f64], failed: usize) -> Self {
        let (mean, mcse) = mean_and_error(sorted);
        let quartiles =
            [0.0, 0.25, 0.5, 0.75, 1.0].map(|probability| quantile(sorted, probability));
        Self {
            replicates: sorted.len(),
            failed,
            mean,
            mcse,
            quartiles,
        }
    }
}

/// Tukey's box: whiskers end at the last values within 1.5 interquartile ranges of the box.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Whiskers {
    /// The lower whisker's end, the three quartiles and the upper whisker's end.
    pub marks: [f64; 5],
    /// The distinct values beyond the whiskers.
    pub outliers: Vec<f64>,
}

impl Whiskers {
    pub(super) fn new(sorted: &[f64]) -> Option<Self> {
        let [q1, median, q3] = [0.25, 0.5, 0.75].map(|probability| quantile(sorted, probability));
        let fences = q1 - 1.5 * (q3 - q1)..=q3 + 1.5 * (q3 - q1);
        let (inside, mut outliers): (Vec<f64>, Vec<f64>) =
            sorted.iter().partition(|value| fences.contains(value));
        outliers.dedup();
        let marks = [
            inside.first()?.min(q1),
            q1,
            median,
            q3,
            inside.last()?.max(q3),
        ];
        Some(Self { marks, outliers })
    }
}

/// One method's metric less another's, on the data sets where both have a value.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// The number of those data sets.
    pub pairs: usize,
    /// The number of data sets on which either method failed.
    pub failed: usize,
    /// The mean difference.
    pub mean: f64,
    /// Its Monte Carlo standard error.
    pub mcse: f64,
    /// Student's 95% interval.
    pub interval: (f64, f64),
}

impl Difference {
    pub(super) fn new(differences: &[f64], failed: usize) -> Self {
        let (mean, mcse) = mean_and_error(differences);
        let margin = critical_t(differences.len() as f64 - 1.0) * mcse;
        Self {
            pairs: differences.len(),
            failed,
            mean,
            mcse,
            interval: (mean - margin, mean + margin),
        }
    }
}

/// The 97.5% point of Student's t.
fn critical_t(freedom: f64) -> f64 {
    // Inverting the beta function loses accuracy as the freedom grows; Fisher's series gains it.
    if freedom > 2000.0 {
        let z: f64 = 1.959_963_984_540_054;
        let first = (z.powi(3) + z) / 4.0;
        let second = (5.0 * z.powi(5) + 16.0 * z.powi(3) + 3.0 * z) / 96.0;
        let third = (3.0 * z.powi(7) + 19.0 * z.powi(5) + 17.0 * z.powi(3) - 15.0 * z) / 384.0;
        return z + (first + (second + third / freedom) / freedom) / freedom;
    }
    StudentsT::new(0.0, 1.0, freedom).map_or(f64::NAN, |t| t.inverse_cdf(0.975))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn critical_values_agree_with_r() {
        let cases: Vec<(f64, f64)> =
            serde_json::from_str(include_str!("../../tests/reference/t.json")).unwrap();
        for (freedom, theirs) in cases {
            assert!(
                (critical_t(freedom) / theirs - 1.0).abs() < 1e-10,
                "{freedom}"
            );
        }
    }

    #[test]
    fn whiskers_end_at_values_and_not_at_fences() {
        let found = Whiskers::new(&[0.1, 0.9, 0.95, 0.95, 1.0, 1.0, 1.0, 1.0, 1.0]).unwrap();
        assert_eq!(
            (found.marks, found.outliers),
            ([0.9, 0.95, 1.0, 1.0, 1.0], vec![0.1])
        );
        assert_eq!(Whiskers::new(&[]), None);
    }
}
