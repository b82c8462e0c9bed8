//! What R has in memory: a line of JSON, and then each channel's times and values as doubles.

use std::io;
use std::path::Path;
use std::sync::OnceLock;

use curve_io::{Channel, Subjects};
use montecarlo::NamedPrograms;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::error::{Error, Result};
use crate::given::{GivenLevels, unpack_curves};

static REQUEST: OnceLock<Request> = OnceLock::new();

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Request {
    version: String,
    /// What R's call names the curves.
    pub(crate) source: String,
    /// The call, for a report.
    pub(crate) call: Option<String>,
    pub(crate) channels: Vec<PackedChannel>,
    pub(crate) truth: Option<GivenLevels>,
    pub(crate) known: Option<GivenLevels>,
    /// Whether a fit's folder is only read and then removed.
    pub(crate) is_transient: bool,
    pub(crate) config: Option<Map<String, Value>>,
    pub(crate) programs: NamedPrograms,
    #[serde(skip)]
    numbers: Vec<u8>,
}

#[derive(Deserialize)]
pub(crate) struct PackedChannel {
    name: String,
    pub(crate) time_label: Option<String>,
    pub(crate) value_label: Option<String>,
    origin: Option<f64>,
    ids: Vec<String>,
    lengths: Vec<usize>,
    time_count: usize,
}

/// The request, if R is the caller.
pub(crate) fn request() -> Option<&'static Request> {
    REQUEST.get()
}

/// Reads the request. From then on the program stops when its input ends, as it does if R is killed.
pub(crate) fn accept(path: &Path) -> Result {
    let mut bytes = std::fs::read(path).map_err(Error::running)?;
    let end = bytes.iter().position(|&byte| byte == b'\n');
    let numbers = bytes.split_off(end.map_or(bytes.len(), |end| end + 1));
    let ours = env!("CARGO_PKG_VERSION");
    let request = serde_json::from_slice::<Request>(&bytes).map_err(|cause| cause.to_string());
    let request = request.and_then(|request| match request.version == ours {
        true => Ok(request),
        false => Err(format!("the package is {}", request.version)),
    });
    let request = request.map_err(|cause| {
        Error::input(format!(
            "the program kmodels {ours} does not suit this R package ({cause}); install_kmodels() installs one that does"
        ))
    })?;
    REQUEST.get_or_init(|| Request { numbers, ..request });
    std::thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        signal_hook::low_level::raise(signal_hook::consts::SIGTERM)
    });
    Ok(())
}

impl Request {
    pub(crate) fn subjects(&self) -> Result<Subjects> {
        let mut rest = &self.numbers[..];
        let mut take = |count: usize| {
            let taken = rest.split_off(..count * size_of::<f64>());
            taken.ok_or_else(|| Error::running("the request is cut short; is the disk full?"))
        };
        let mut channels = Vec::new();
        for packed in &self.channels {
            let times = take(packed.time_count)?;
            let values = take(packed.lengths.iter().sum())?;
            let curves = unpack_curves(packed.ids.clone(), &packed.lengths, times, values)?;
            let mut channel = Channel::new(&packed.name, curves);
            channel.origin = packed.origin;
            channels.push(channel);
        }
        Ok(Subjects::new(channels)?)
    }
}
