//! Curves as they cross to and from Python.

use curve_io::{Channel, Subjects};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::raise;

/// One channel's curves, one after another, as native doubles. Curves that share their times have
/// them once.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Packed<Bytes = PyBackedBytes> {
    name: String,
    time_label: Option<String>,
    value_label: Option<String>,
    /// For times that were dates, their zero in seconds since 1970.
    origin: Option<f64>,
    ids: Vec<String>,
    /// Each curve's number of values.
    lengths: Vec<usize>,
    times: Bytes,
    values: Bytes,
}

impl Packed {
    pub(crate) fn value_count(&self) -> usize {
        self.values.len() / size_of::<f64>()
    }

    /// What figures call its times and its values.
    pub(crate) fn labels(&self) -> [Option<String>; 2] {
        [self.time_label.clone(), self.value_label.clone()]
    }

    fn unpack(self) -> PyResult<Channel> {
        let curves = kmodels::unpack_curves(self.ids, &self.lengths, &self.times, &self.values);
        let mut channel = Channel::new(self.name, curves.map_err(raise)?);
        channel.origin = self.origin;
        Ok(channel)
    }
}

pub(crate) fn unpack(channels: Vec<Packed>) -> PyResult<Subjects> {
    let channels: PyResult<Vec<_>> = channels.into_iter().map(Packed::unpack).collect();
    Subjects::new(channels?).map_err(raise)
}

pub(crate) fn pack(channel: Channel) -> Packed<Vec<u8>> {
    let curves = channel.curves;
    let is_shared = curves.is_sorted_by(|one, next| one.times == next.times);
    let grids = curves.iter().take(if is_shared { 1 } else { curves.len() });
    Packed {
        name: channel.name,
        origin: channel.origin,
        time_label: channel.time_label.map(|label| label.to_string()),
        value_label: channel.value_label.map(|label| label.to_string()),
        times: bytes(grids.flat_map(|curve| curve.times.iter())),
        values: bytes(curves.iter().flat_map(|curve| &curve.values)),
        lengths: curves.iter().map(|curve| curve.values.len()).collect(),
        ids: curves.into_iter().map(|curve| curve.id).collect(),
    }
}

pub(crate) fn bytes<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> Vec<u8> {
    let numbers = numbers.into_iter();
    numbers.flat_map(|number| number.to_ne_bytes()).collect()
}
