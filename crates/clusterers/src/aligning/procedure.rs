//! From a data set to clusters, under any distance that allows for timing.

use alignment::{Aligner, Solution, Warp, draw_seeds, kmeans, polish};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::comparison::{Comparison, Metric};
use super::grid::{Grid, MAX_POINTS};
use super::means::Found;
use super::result::Alignment;
use super::rule::AlignedRule;
use crate::clustering::Clustering;
use crate::dataset::Dataset;
use crate::error::{FitError, OptionError};
use crate::rule::Rule;
use crate::settings::{Settings, within};
use crate::starts::{DEFAULT_STARTS, STARTS};

/// The options that the aligning methods share.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Procedure {
    starts: usize,
    points: Option<usize>,
    is_smooth: bool,
    on_slopes: bool,
}

impl Default for Procedure {
    fn default() -> Self {
        Self {
            starts: DEFAULT_STARTS,
            points: None,
            is_smooth: false,
            on_slopes: false,
        }
    }
}

impl Procedure {
    pub(crate) fn with_starts(self, starts: usize) -> Result<Self, OptionError> {
        let starts = within("starts", starts, STARTS)?;
        Ok(Self { starts, ..self })
    }

    pub(crate) fn from_settings(settings: &mut Settings) -> Result<Self, OptionError> {
        Ok(Self {
            starts: settings.count("starts", DEFAULT_STARTS, STARTS)?,
            on_slopes: settings.count("derivative", 0, 0..=1)? == 1,
            ..Self::default()
        })
    }

    /// Also reads which values to compare, for a method that can take observed ones.
    pub(crate) fn with_sampling(mut self, settings: &mut Settings) -> Result<Self, OptionError> {
        self.is_smooth = settings.choice("values", &[("observed", false), ("smooth", true)])?;
        if self.on_slopes && !self.is_smooth {
            settings.note_without_effect("values", "slopes are taken of the smooth curves");
        }
        let must = format!("a whole number from 2 to {MAX_POINTS}");
        self.points = settings.read("points", None, &must, |value| {
            let is_allowed =
                |points: &f64| points.fract() == 0.0 && (2.0..=MAX_POINTS as f64).contains(points);
            Some(Some(value.as_f64().filter(is_allowed)? as usize))
        })?;
        Ok(self)
    }

    pub(crate) fn run(
        &self,
        metric: Metric,
        data: &Dataset<'_>,
        k: usize,
        seed: u64,
    ) -> Result<Clustering, FitError> {
        // One cluster is worth having here, as it aligns all curves.
        if k != 1 {
            data.centred().require_distinct(k)?;
        }
        if self.on_slopes {
            data.slopes()?;
        }
        let is_smooth = self.is_smooth || self.on_slopes || matches!(metric, Metric::Affine { .. });
        let comparison = Comparison {
            metric,
            grid: Grid::new(data, self.points, is_smooth),
            on_slopes: self.on_slopes,
        };
        comparison.check_size(data.curves().count())?;
        let (values, resampling) = comparison.grid.sample(data);
        let aligner = comparison.aligner(&values);
        let solution = self
            .best_start(&*aligner, data, k, seed)
            .ok_or(FitError::TooFewShapes(k))?;

        let found = Found {
            comparison: &comparison,
            values: &values,
            aligner: &*aligner,
            solution: &solution,
        };
        let (families, clocks): (Vec<usize>, Vec<Warp>) = found.clocks().into_iter().unzip();
        let means = (0..k)
            .map(|cluster| found.mean(cluster, metric.clock_of_mean(clocks[cluster])))
            .collect();
        let grid = comparison.grid.clone();
        let rule = AlignedRule {
            comparison,
            centres: solution.centres,
            labels: (0..k).collect(),
            clocks,
        };
        let members = &solution.members;
        let mut clustering =
            Clustering::from_labels(members.iter().map(|own| own.cluster).collect(), k, false)?;
        clustering.notes = [grid.describe()]
            .into_iter()
            .chain(grid.account(&resampling))
            .collect();
        clustering.notes.extend(describe(metric));
        clustering.notes.extend(rule.doubts(&values, members));
        clustering.alignment = Some(Alignment {
            timings: members.iter().map(|member| rule.timing(member)).collect(),
            families,
            grid,
            means,
        });
        Ok(clustering.in_order_of_appearance(Rule::Aligned(Box::new(rule)), solution.loss))
    }

    fn best_start(
        &self,
        aligner: &dyn Aligner,
        data: &Dataset<'_>,
        k: usize,
        seed: u64,
    ) -> Option<Solution> {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let solve = |_| {
            let seeds = draw_seeds(aligner, k, || rng.random());
            let solution = seeds.and_then(|seeds| kmeans(aligner, &seeds));
            data.report_start(self.starts);
            solution
        };
        let better = |best: Solution, next: Solution| match next.loss < best.loss * (1.0 - 1e-9) {
            true => next,
            false => best,
        };
        let best = (0..self.starts).filter_map(solve).reduce(better)?;
        Some(polish(aligner, best))
    }
}

/// What the distance leaves out.
fn describe(metric: Metric) -> Option<String> {
    let how = match metric {
        Metric::Shape => "Each curve is standardised",
        _ => "Their slopes are correlated",
    };
    (metric.ignores_size()).then(|| format!("{how}, so offset and size play no part."))
}
