//! Synthetic studies to draw and tabulate.

use report::*;

use crate::support::*;

pub(crate) const METHODS: [&str; 10] = [
    "K-Models",
    "k-means",
    "PAM",
    "fPCA + k-means",
    "kmodels-adaptive",
    "kmodels-path",
    "auto",
    "Gaussian mixture",
    "Ward",
    "k-means on derivatives",
];

/// The names of some axes, and the values on them of each scenario.
pub(crate) struct Design {
    pub(crate) axes: Vec<&'static str>,
    pub(crate) scenarios: Vec<Vec<String>>,
}

impl Design {
    /// Up to five axes, fully crossed.
    pub(crate) fn crossed(axes: usize) -> Self {
        const AXES: [(&str, &[&str]); 5] = [
            ("q", &["0.025", "0.05", "0.1", "0.2"]),
            ("n", &["50", "100", "400"]),
            ("noise", &["0", "0.1", "0.5"]),
            ("k", &["3", "5"]),
            ("effect", &["sine", "bump", "hidden"]),
        ];
        let mut scenarios = vec![Vec::new()];
        for (_, values) in &AXES[..axes] {
            let extended = |start: &Vec<String>| {
                Vec::from_iter(
                    values
                        .iter()
                        .map(|value| [start.clone(), strings(&[value])].concat()),
                )
            };
            scenarios = scenarios.iter().flat_map(extended).collect();
        }
        Self {
            axes: AXES[..axes].iter().map(|(name, _)| *name).collect(),
            scenarios,
        }
    }

    /// 24 data sets with long names.
    pub(crate) fn named_sets() -> Self {
        let name = |index| vec![format!("growth_tetracycline_strains{index}")];
        Self {
            axes: vec!["data"],
            scenarios: (0..24).map(name).collect(),
        }
    }

    fn sweep<T>(&self, methods: usize, result: fn(f64) -> T) -> Sweep<T> {
        let mut noise = Noise(3);
        let mut sweep = Sweep::new("Correlation", self.axes.clone(), series(methods));
        for values in &self.scenarios {
            sweep.add(values, (0..methods).map(|_| Some(result(noise.uniform()))));
        }
        sweep
    }

    pub(crate) fn means(&self, methods: usize) -> Sweep<Estimate> {
        self.sweep(methods, |mean| {
            Estimate::new(mean).within(0.9 * mean, mean.sqrt())
        })
    }

    pub(crate) fn boxes(&self, methods: usize) -> Sweep<TukeyBox> {
        self.sweep(methods, |top| {
            tukey([0.6, 0.7, 0.8, 0.9, 1.0].map(|share| share * top), &[]).unwrap()
        })
    }

    pub(crate) fn table(&self, methods: &[impl AsRef<str>]) -> ResultsTable {
        let mut table = ResultsTable::new("Mean correlation (standard error)", &self.axes, methods);
        for (row, values) in self.scenarios.iter().enumerate() {
            let score = |method| match (row + method) % 3 {
                0 => Score::new("0.961", "0.004").best(),
                1 => Score::new("0.958", "0.004").close(),
                _ => Score::new("-0.125", "0.010"),
            };
            table.add(values, (0..methods.len()).map(score).map(Some));
        }
        table
    }
}

pub(crate) fn series(count: usize) -> Vec<Series> {
    (0..count)
        .map(|index| Series::new(METHODS[index], index))
        .collect()
}

pub(crate) fn drawn(chart: impl Into<Chart>) -> Drawing {
    Drawing::of(&Figure::new(chart, Size::default()))
}

/// One series with no name, and so no key, with a mean for each scenario.
pub(crate) fn lone_series<const N: usize>(
    axes: [&str; N],
    scenarios: &[([&str; N], Option<f64>)],
) -> Sweep<Estimate> {
    let mut sweep = Sweep::new("", axes, [Series::new("", 0)]);
    for (values, mean) in scenarios {
        sweep.add(*values, [mean.map(Estimate::new)]);
    }
    sweep
}
