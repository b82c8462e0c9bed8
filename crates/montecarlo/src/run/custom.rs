//! Measures a stored answer with a user's own metric.

use super::mean_error::estimated_means;
use super::scoring::stored;
use crate::design::custom_metrics::{Code, Measurer};
use crate::design::entries::MethodEntry;
use crate::design::methods::Input;
use crate::external::metric::{self, MetricInput};
use crate::external::programs::Programs;
use crate::fault::{Fault, catching};
use crate::named_metric::{admit, returned_field};
use crate::sources::drawn::Drawn;
use crate::sources::means::{Means, grids};
use crate::sources::observation::USUAL_POINTS;
use crate::store::estimates::Estimates;
use crate::store::record::Record;

/// One row, as custom metrics get it.
pub(super) struct Case<'a> {
    pub(super) drawn: &'a Drawn,
    pub(super) truth: &'a [f64],
    pub(super) method: &'a MethodEntry,
    pub(super) record: &'a Record,
    pub(super) seed: u64,
}

impl Case<'_> {
    pub(super) fn measure(&self, measurer: &Measurer, programs: &Programs) -> Result<f64, Fault> {
        let value = catching("the metric", || {
            let input = self.input(measurer)?;
            match &measurer.code {
                Code::Program(launch) => {
                    metric::ask(programs, launch, &input, measurer.input == Input::Raw)
                }
                Code::Function(function) => function.measure(&input),
            }
        })?;
        admit(value, measurer.metric.definition().range)
            .map(stored)
            .map_err(Fault::of_row)
    }

    fn input(&self, measurer: &Measurer) -> Result<MetricInput, Fault> {
        let Self { drawn, record, .. } = *self;
        let form = measurer.input;
        let (partition, scores) = (record.partition.as_ref().zip(record.scores.as_ref()))
            .ok_or_else(|| Fault::of_row("the row has no labels"))?;
        let data = drawn.request(form, drawn.k, self.seed, &measurer.options)?;
        let estimates: Estimates = record.estimates.unpack().unwrap_or_default();
        let memberships = drawn.given(form, &estimates.memberships);
        let means = estimated_means(drawn, partition, estimates, self.method.is_outside());

        let space = drawn
            .smooth
            .as_ref()
            .ok()
            .map(|smooth| smooth.curves.space());
        let times = data
            .shared_times()
            .or_else(|| Some(grids(space?, USUAL_POINTS)));
        let times = times.filter(|_| form != Input::Coordinates);
        let in_columns = |means: &Means| match &times {
            Some(times) => means.values_at(times),
            None => means.coordinates_in(space?),
        };
        let value = |name: &str| {
            let score = scores.find(&returned_field(name))?;
            Some((name.to_owned(), score.value))
        };
        Ok(MetricInput {
            truth: drawn.given(form, self.truth),
            labels: drawn
                .given(form, &partition.labels)
                .into_iter()
                .map(usize::from)
                .collect(),
            values: self.method.returns().filter_map(value).collect(),
            means: means.ok().as_ref().and_then(in_columns).unwrap_or_default(),
            true_means: drawn
                .true_means
                .as_deref()
                .ok()
                .and_then(in_columns)
                .unwrap_or_default(),
            mean_times: times.unwrap_or_default().concat(),
            memberships,
            data,
        })
    }
}
