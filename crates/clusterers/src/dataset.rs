use std::any::Any;
use std::cmp::Ordering;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use fda_core::{CurveSet, Fpca, Samples};

use crate::derivative::Derivative;
use crate::error::FitError;
use crate::kernels::{Distances, Points, buffer};
use crate::shared::{Savings, Shared};

/// Above this many curves, time in n² is too long, and [`Pam`](crate::Pam) and the L²
/// [`silhouettes`](crate::scores::silhouettes) use samples.
pub const MOST_EXACT_CURVES: usize = 10_000;

/// Curves, with the work that methods and scores share. Whatever does not depend on the number of
/// clusters, such as fPCA, distances and the path, is computed on first use, and once.
#[derive(Debug)]
pub struct Dataset<'a> {
    curves: &'a CurveSet,
    known: Arc<[Option<f64>]>,
    /// By channel, then by curve. It is empty if the curves are known only as smooth ones.
    observed: Vec<Vec<Samples<'a>>>,
    watcher: Option<Watcher<'a>>,
    work: Arc<Work>,
}

/// It only shows progress, so a panic leaves nothing half done in it.
struct Watcher<'a>(AssertUnwindSafe<&'a (dyn Fn(usize) + Sync)>);

impl std::fmt::Debug for Watcher<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("Watcher")
    }
}

/// No initialiser here may use rayon: a waiting thread could steal a task that needs the same cell.
#[derive(Debug)]
struct Work {
    savings: Arc<Savings>,
    mean: Vec<f64>,
    centred: Points,
    fpca: Shared<Result<Fpca, fda_core::Error>>,
    distances: Shared<Distances>,
    slopes: Shared<Result<(CurveSet, Arc<Work>), FitError>>,
    /// A cell for each key and type that [`Dataset::once_for`] was asked for.
    cells: Mutex<Vec<Arc<dyn Any + Send + Sync>>>,
}

impl Work {
    fn new(curves: &CurveSet, savings: Arc<Savings>) -> Arc<Self> {
        let mean = curves.mean();
        let mut rows = Vec::with_capacity(curves.count() * curves.dimension());
        for curve in curves.iter() {
            rows.extend(curve.iter().zip(&mean).map(|(z, mean)| z - mean));
        }
        Arc::new(Self {
            savings,
            mean,
            centred: Points::new(rows, curves.dimension()),
            fpca: Shared::default(),
            distances: Shared::default(),
            slopes: Shared::default(),
            cells: Mutex::default(),
        })
    }

    fn cell<K, T>(&self, key: K) -> Arc<(K, Shared<T>)>
    where
        K: Any + Send + Sync + PartialEq,
        T: Any + Send + Sync,
    {
        let mut cells = self.cells.lock().unwrap_or_else(PoisonError::into_inner);
        let known = cells
            .iter()
            .filter_map(|cell| Arc::clone(cell).downcast::<(K, Shared<T>)>().ok())
            .find(|cell| cell.0 == key);
        known.unwrap_or_else(|| {
            let cell = Arc::new((key, Shared::default()));
            cells.push(cell.clone());
            cell
        })
    }
}

impl<'a> Dataset<'a> {
    /// Prepares curves for clustering.
    pub fn new(curves: &'a CurveSet) -> Self {
        Self {
            curves,
            known: Arc::default(),
            observed: Vec::new(),
            watcher: None,
            work: Work::new(curves, Arc::default()),
        }
    }

    /// With the true value of some of the curves, for methods that can use it. There is an entry for
    /// each curve.
    pub fn with_known(self, known: &[Option<f64>]) -> Result<Self, FitError> {
        if known.len() != self.curves.count() {
            let (values, curves) = (known.len(), self.curves.count());
            return Err(FitError::Known(format!(
                "there are {values} known or unknown values for {curves} curves"
            )));
        }
        // Work that was done may have depended on other values.
        let known = known.into();
        Ok(Self {
            known,
            work: Work::new(self.curves, Arc::default()),
            ..self
        })
    }

    /// With the same curves as they were observed, by channel and then by curve, at rising times.
    /// [`KShape`](crate::KShape) and [`DtwKMeans`](crate::DtwKMeans) then see the detail that
    /// smoothing takes away.
    pub fn with_observed(mut self, observed: Vec<Vec<Samples<'a>>>) -> Result<Self, FitError> {
        let (channels, count) = (self.curves.space().channels().len(), self.curves.count());
        if observed.len() != channels || observed.iter().any(|own| own.len() != count) {
            return Err(FitError::Other(format!(
                "the observed curves must be the same {count} as the smooth ones, in each channel"
            )));
        }
        // Work that was done may have depended on other values.
        self.work
            .cells
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clear();
        self.observed = observed;
        Ok(self)
    }

    /// One channel's curves as they were observed, if those were given.
    pub(crate) fn observed(&self, channel: usize) -> Option<&[Samples<'a>]> {
        self.observed.get(channel).map(Vec::as_slice)
    }

    /// A method whose starts take long then tells `watch` of each, and of how many it makes.
    #[doc(hidden)]
    pub fn watched_by(self, watch: &'a (dyn Fn(usize) + Sync)) -> Self {
        let watcher = Some(Watcher(AssertUnwindSafe(watch)));
        Self { watcher, ..self }
    }

    pub(crate) fn report_start(&self, starts: usize) {
        if let Some(Watcher(AssertUnwindSafe(watch))) = self.watcher {
            watch(starts);
        }
    }

    /// Each curve's true value, if it is known. It is empty if none were given.
    pub fn known(&self) -> &[Option<f64>] {
        &self.known
    }

    /// The curves.
    pub fn curves(&self) -> &'a CurveSet {
        self.curves
    }

    /// How long the shared work took that has been used, but not done, since the last call. Added
    /// to a method's time, it gives what the method would have taken alone.
    pub fn take_reused_time(&self) -> Duration {
        self.work.savings.take()
    }

    /// The curves' principal components.
    pub fn fpca(&self) -> Result<&Fpca, FitError> {
        let fpca = self
            .work
            .fpca
            .get(&self.work.savings, || Fpca::new(self.curves));
        fpca.as_ref().map_err(|error| error.clone().into())
    }

    /// The curves' first derivatives, with time mapped to [0, 1].
    pub(crate) fn slopes(&self) -> Result<Dataset<'_>, FitError> {
        let slopes = self.work.slopes.get(&self.work.savings, || {
            let curves = Derivative::new(self.curves.space()).of_all(self.curves)?;
            let work = Work::new(&curves, Arc::clone(&self.work.savings));
            Ok((curves, work))
        });
        let (curves, work) = slopes.as_ref().map_err(FitError::clone)?;
        Ok(Dataset {
            curves,
            known: Arc::clone(&self.known),
            observed: Vec::new(),
            watcher: None,
            work: Arc::clone(work),
        })
    }

    /// This data set's one value of the type `T`, which the first caller computes.
    pub(crate) fn once<T: Any + Send + Sync>(
        &self,
        compute: impl FnOnce() -> Result<T, FitError>,
    ) -> Result<Arc<T>, FitError> {
        self.once_for((), compute)
    }

    /// The same, with a value for each key.
    pub(crate) fn once_for<T: Any + Send + Sync>(
        &self,
        key: impl Any + Send + Sync + PartialEq,
        compute: impl FnOnce() -> Result<T, FitError>,
    ) -> Result<Arc<T>, FitError> {
        let cell = self.work.cell::<_, Result<Arc<T>, FitError>>(key);
        (cell.1)
            .get(&self.work.savings, || compute().map(Arc::new))
            .clone()
    }

    /// The positions of up to `most` distinct curves, evenly spaced in the order of the first
    /// component from one end to the other. The order of the rows does not decide which.
    pub(crate) fn spread_sample(&self, most: usize) -> Result<Vec<usize>, FitError> {
        let points = self.centred();
        let mut scores = buffer(0.0, points.stride());
        points.project(&self.fpca()?.components()[0], &mut scores);
        let mut distinct: Vec<usize> = (0..points.count()).collect();
        distinct.sort_unstable_by(|&a, &b| {
            let by_row = || {
                points
                    .row(a)
                    .partial_cmp(points.row(b))
                    .unwrap_or(Ordering::Equal)
            };
            scores[a].total_cmp(&scores[b]).then_with(by_row)
        });
        distinct.dedup_by_key(|index| points.row(*index));
        if distinct.len() <= most {
            return Ok(distinct);
        }
        let last = distinct.len() - 1;
        Ok((0..most).map(|i| distinct[i * last / (most - 1)]).collect())
    }

    pub(crate) fn mean(&self) -> &[f64] {
        &self.work.mean
    }

    pub(crate) fn centred(&self) -> &Points {
        &self.work.centred
    }

    /// A centred curve with the mean put back.
    pub(crate) fn uncentre(&self, centred: &[f64]) -> Vec<f64> {
        centred
            .iter()
            .zip(&self.work.mean)
            .map(|(z, mean)| z + mean)
            .collect()
    }

    pub(crate) fn distances(&self) -> &Distances {
        self.work
            .distances
            .get(&self.work.savings, || Distances::new(&self.work.centred))
    }

    /// The centred curves' scores on some directions, as points.
    pub(crate) fn scores_on(&self, directions: &[Vec<f64>]) -> Points {
        let mut scores = buffer(0.0, self.work.centred.stride());
        let mut rows = vec![0.0; self.work.centred.count() * directions.len()];
        for (j, direction) in directions.iter().enumerate() {
            self.work.centred.project(direction, &mut scores);
            for (row, score) in rows.chunks_exact_mut(directions.len()).zip(scores.iter()) {
                row[j] = *score;
            }
        }
        Points::new(rows, directions.len())
    }
}
