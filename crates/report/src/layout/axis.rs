//! Axis ranges and round ticks, at any magnitude.

pub(crate) use crate::chart::sweep::Ticks;

/// Values are held within these magnitudes, so that differences and steps stay finite and normal.
const LARGEST: f64 = 1e300;
const SMALLEST: f64 = 1e-280;
/// A spread below this share of the values is rounding error, and the data count as constant.
const RELATIVE_NOISE: f64 = 1e-11;
/// An axis is lengthened to a tick that lies within this share of a step beyond the data.
const TICK_PULL: f64 = 0.35;

/// The least and greatest of some values, ignoring those that are not finite.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Extent {
    low: f64,
    high: f64,
}

impl Extent {
    /// What an axis spans when the data give it nothing to go by.
    const UNIT: Self = Self {
        low: 0.0,
        high: 1.0,
    };

    pub(crate) fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let (low, high) = finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
            (low.min(value), high.max(value))
        });
        if low > high {
            return Self::UNIT;
        }
        Self {
            low: low.clamp(-LARGEST, LARGEST),
            high: high.clamp(-LARGEST, LARGEST),
        }
    }

    /// This extent, given some width if it has none.
    fn widened(self, ticks: Ticks) -> Self {
        let Self { low, high } = self;
        let magnitude = low.abs().max(high.abs());
        if magnitude < SMALLEST {
            return Self::UNIT;
        }
        if high - low > magnitude * RELATIVE_NOISE {
            return self;
        }
        let margin = match ticks {
            Ticks::Whole | Ticks::Powers => (magnitude / 10.0).max(1.0),
            Ticks::Round => magnitude / 10.0,
        };
        let (floor, ceiling) = self.natural_limits();
        Self {
            low: (low - margin).max(floor),
            high: (high + margin).min(ceiling),
        }
    }

    /// The nearest of −1, 0 and 1 that the data do not pass. No tick goes beyond them, or an axis
    /// would suggest a correlation above 1 or a negative count.
    fn natural_limits(self) -> (f64, f64) {
        let low = self.low * (1.0 - RELATIVE_NOISE);
        let high = self.high * (1.0 - RELATIVE_NOISE);
        let floor = [0.0, -1.0].into_iter().find(|&limit| low >= limit);
        let ceiling = if high <= 1.0 { 1.0 } else { f64::MAX };
        (floor.unwrap_or(f64::MIN), ceiling)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Axis {
    low: f64,
    high: f64,
    pub(crate) ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis over `data` that is at most about `max_steps` steps long.
    pub(crate) fn new(data: Extent, kind: Ticks, max_steps: i32) -> Self {
        let Extent { low, high } = data.widened(kind);
        let (floor, ceiling) = data.natural_limits();
        let step = Step::at_least((high - low) / f64::from(max_steps), kind);
        let size = step.times(1);
        let mut first = (low / size - TICK_PULL).ceil() as i64;
        let mut last = (high / size + TICK_PULL).floor() as i64;
        if last <= first {
            // One tick gives no scale.
            first = (low / size).floor() as i64;
            last = (high / size).ceil() as i64;
        }
        let allowed = |&multiple: &i64| (floor..=ceiling).contains(&step.times(multiple));
        let multiples = Vec::from_iter((first..=last).filter(allowed));
        let values = multiples.iter().map(|&multiple| step.times(multiple));
        let labels = match kind {
            Ticks::Powers => values.clone().map(power_of_ten).collect(),
            _ => step.labels(&multiples),
        };
        Self {
            low: values.clone().fold(low, f64::min),
            high: values.clone().fold(high, f64::max),
            ticks: values.zip(labels).collect(),
        }
    }

    /// Lengthened at each end by a share of its length, to keep data off the edges.
    pub(crate) fn padded(self, below: f64, above: f64) -> Self {
        let length = self.length();
        Self {
            low: self.low - below * length,
            high: self.high + above * length,
            ..self
        }
    }

    pub(crate) fn length(&self) -> f64 {
        self.high - self.low
    }

    /// Where `value` lies, from 0 at the low end to 1 at the high end.
    pub(crate) fn share(&self, value: f64) -> f64 {
        ((value - self.low) / self.length()).clamp(0.0, 1.0)
    }
}

/// The distance between ticks: `digit` × 10^`exponent`. Labels come from these whole numbers, so
/// they never show rounding errors.
#[derive(Clone, Copy)]
struct Step {
    digit: i64,
    exponent: i32,
}

impl Step {
    fn at_least(least: f64, kind: Ticks) -> Self {
        let least = if kind != Ticks::Round {
            least.max(1.0)
        } else {
            least
        };
        let exponent = least.log10().floor() as i32;
        let candidates = [1, 2, 5].map(|digit| Self { digit, exponent });
        let enough = candidates
            .into_iter()
            .find(|step| step.times(1) >= least * 0.999);
        enough.unwrap_or(Self {
            digit: 1,
            exponent: exponent + 1,
        })
    }

    fn times(self, multiple: i64) -> f64 {
        let digits = (multiple * self.digit) as f64;
        let power = 10f64.powi(self.exponent.abs());
        if self.exponent < 0 {
            digits / power
        } else {
            digits * power
        }
    }

    /// Plain decimals, unless they are long and a power of ten makes them shorter.
    fn labels(self, multiples: &[i64]) -> Vec<String> {
        const SHORT: usize = 7;
        let digits = multiples.iter().map(|multiple| multiple * self.digit);
        let largest = digits.clone().map(i64::abs).max().unwrap_or(0);
        let places = largest.max(1).ilog10() as i32;
        let power = superscript(self.exponent + places);
        let plain = |digits| decimal(digits, self.exponent);
        let scientific = |digits| match digits {
            0 => "0".to_owned(),
            _ => format!("{}×10{power}", decimal(digits, -places)),
        };
        if plain(largest).len() <= SHORT.max(scientific(largest).chars().count()) {
            digits.map(plain).collect()
        } else {
            digits.map(scientific).collect()
        }
    }
}

fn power_of_ten(exponent: f64) -> String {
    match exponent as i32 {
        exponent @ -3..=4 => decimal(1, exponent),
        exponent => format!("10{}", superscript(exponent)),
    }
}

/// `digits` × 10^`exponent` in full, with a true minus sign.
fn decimal(digits: i64, exponent: i32) -> String {
    let sign = if digits < 0 { "−" } else { "" };
    let digits = digits.unsigned_abs();
    let places = exponent.unsigned_abs() as usize;
    if exponent >= 0 {
        let zeros = if digits == 0 { 0 } else { places };
        return format!("{sign}{digits}{}", "0".repeat(zeros));
    }
    let padded = format!("{digits:0width$}", width = places + 1);
    let (whole, fraction) = padded.split_at(padded.len() - places);
    format!("{sign}{whole}.{fraction}")
}

fn superscript(number: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    number.to_string().chars().map(raise).collect()
}
