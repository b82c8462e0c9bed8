//! A data set as a user's method or metric gets it.

use super::matrix::Matrix;
use crate::design::methods::Input;
use crate::external::requests::Request;
use crate::fault::Fault;
use crate::sources::drawn::{Drawn, Smooth};
use crate::store::record::NO_DATA;
use crate::streams::short_seed;
use crate::values::Table;

impl Drawn {
    /// The curves that could be smoothed, or why a row that needs them fails.
    pub(super) fn smooth(&self) -> Result<&Smooth, Fault> {
        let smooth = self.smooth.as_ref();
        smooth.map_err(|fault| Fault::of_row(format!("{NO_DATA}{fault}")))
    }

    /// The items of the curves that an input has, out of those of all that were drawn.
    pub(super) fn given<T: Clone>(&self, input: Input, of_all: &[T]) -> Vec<T> {
        match &self.smooth {
            Ok(smooth) if input != Input::Raw && !of_all.is_empty() => smooth.pick(of_all),
            _ => of_all.to_vec(),
        }
    }

    /// The reverse, with `unseen` for the other curves.
    pub(super) fn padded<T: Clone>(&self, input: Input, given: Vec<T>, unseen: T) -> Vec<T> {
        let Some(smooth) = self.smooth.as_ref().ok().filter(|_| input != Input::Raw) else {
            return given;
        };
        let mut all = vec![unseen; self.truth.len()];
        for (&position, item) in smooth.positions.iter().zip(given) {
            all[position] = item;
        }
        all
    }

    pub(super) fn request(
        &self,
        input: Input,
        k: usize,
        seed: u64,
        options: &Table,
    ) -> Result<Request, Fault> {
        let matrix = match (input, &self.observed) {
            (Input::Raw, Some(observed)) => Matrix::of_observations(observed),
            (Input::Raw, None) => {
                return Err(Fault::of_study(
                    "`raw` needs observed curves; give the data `points`",
                ));
            }
            (Input::Grid(points), _) => Matrix::on_grid(&self.smooth()?.curves, points),
            (Input::Coordinates, _) => Matrix::of_coordinates(&self.smooth()?.curves),
        };
        let covariate =
            |(name, values): &(String, Vec<f64>)| (name.clone(), self.given(input, values));
        Ok(Request {
            curves: matrix.rows,
            width: matrix.widths.iter().sum(),
            values: matrix.values,
            times: matrix.times,
            channels: self
                .channel_names()
                .into_iter()
                .zip(matrix.widths)
                .collect(),
            covariates: self.covariates.iter().map(covariate).collect(),
            known: self.given(input, &self.known),
            k,
            seed: short_seed(seed),
            options: options.clone(),
        })
    }
}

impl Request {
    /// Each channel's times, if all rows have the same.
    pub(super) fn shared_times(&self) -> Option<Vec<Vec<f64>>> {
        if self.times.len() != self.width {
            return None;
        }
        if self.channels.is_empty() {
            return Some(vec![self.times.clone()]);
        }
        let mut times = self.times.iter().copied();
        Some(
            self.channels
                .iter()
                .map(|&(_, width)| times.by_ref().take(width).collect())
                .collect(),
        )
    }
}
