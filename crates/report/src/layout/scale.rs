//! The spacing of the values that a study gives to a numeric axis.

/// A logarithmic scale must widen the narrowest gap by this factor to be worth its reader's effort.
const LOG_GAIN: f64 = 1.3;
/// Values that span a smaller ratio look much the same on either scale.
const MIN_LOG_RATIO: f64 = 4.0;
/// Beside a zero, which a logarithmic scale must set apart, the ratio has to be larger.
const MIN_LOG_RATIO_WITH_ZERO: f64 = 50.0;

#[derive(Debug, Clone)]
pub(crate) struct Scale {
    /// Where each value lies, from 0 for the least to 1 for the greatest.
    pub(crate) shares: Vec<f64>,
    pub(crate) is_logarithmic: bool,
    /// Whether the first value is a zero that stands apart from the scale.
    pub(crate) is_broken: bool,
}

impl Scale {
    /// The scale for ascending `values`, if there are several and they can be told apart.
    pub(crate) fn of(values: &[f64]) -> Option<Self> {
        let linear = Self {
            shares: shares(values)?,
            is_logarithmic: false,
            is_broken: false,
        };
        let is_more_even = |scale: &Self| scale.narrowest_gap() > LOG_GAIN * linear.narrowest_gap();
        Some(
            Self::logarithmic(values)
                .filter(is_more_even)
                .unwrap_or(linear),
        )
    }

    fn logarithmic(values: &[f64]) -> Option<Self> {
        let (positive, min_ratio) = match values {
            [0.0, rest @ ..] => (rest, MIN_LOG_RATIO_WITH_ZERO),
            _ => (values, MIN_LOG_RATIO),
        };
        let &[least, _, .., greatest] = positive else {
            return None;
        };
        if least <= 0.0 || greatest / least < min_ratio {
            return None;
        }
        let mut logs = Vec::from_iter(positive.iter().map(|value| value.ln()));
        let is_broken = positive.len() < values.len();
        if is_broken {
            let mean_step = (greatest.ln() - least.ln()) / (positive.len() - 1) as f64;
            logs.insert(0, least.ln() - 1.25 * mean_step);
        }
        Some(Self {
            shares: shares(&logs)?,
            is_logarithmic: true,
            is_broken,
        })
    }

    pub(crate) fn narrowest_gap(&self) -> f64 {
        let gaps = self.shares.windows(2).map(|pair| pair[1] - pair[0]);
        gaps.fold(1.0, f64::min)
    }

    pub(crate) fn is_even(&self) -> bool {
        self.narrowest_gap() * (self.shares.len() - 1) as f64 > 0.999
    }
}

fn shares(values: &[f64]) -> Option<Vec<f64>> {
    let least = values.first()?;
    let span = values.last()? - least;
    let shares = values.iter().map(|value| (value - least) / span);
    span.is_normal().then(|| shares.collect())
}
