//! The operators, functions and distributions of formulas.
//!
//! NaN passes through all of them, so that a mistake cannot hide behind a comparison or a `max`.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Beta, Distribution, Exp, Gamma, LogNormal, Normal, Poisson, StudentT};
use statrs::function::erf::{erf, erfc};

/// Gives `None` for parameters that are not allowed. One that takes a single parameter ignores
/// the second.
pub(super) type Sampler = fn(&mut ChaCha8Rng, f64, f64) -> Option<f64>;

#[derive(Debug, Clone, Copy)]
pub(super) enum Function {
    Unary(fn(f64) -> f64),
    Binary(Binary),
    /// Takes two or more arguments, pair by pair.
    Folded(fn(f64, f64) -> f64),
    /// A condition, the value where it holds, and the value elsewhere.
    Choice,
    /// With the names of its parameters.
    Random(Sampler, &'static [&'static str]),
}

/// Arithmetic is spelt out, so that its loops run without a call for each value.
#[derive(Debug, Clone, Copy)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Other(fn(f64, f64) -> f64),
}

const fn binary(function: fn(f64, f64) -> f64) -> Function {
    Function::Binary(Binary::Other(function))
}

/// `value`, unless either argument is NaN.
fn defined(a: f64, b: f64, value: impl Into<f64>) -> f64 {
    if a.is_nan() || b.is_nan() {
        f64::NAN
    } else {
        value.into()
    }
}

fn sample(rng: &mut ChaCha8Rng, distribution: Option<impl Distribution<f64>>) -> Option<f64> {
    Some(rng.sample(distribution?))
}

pub(super) const NEGATION: Function = Function::Unary(|x| -x);

pub(super) const OPERATORS: &[(&str, Function)] = &[
    ("+", Function::Binary(Binary::Add)),
    ("-", Function::Binary(Binary::Subtract)),
    ("*", Function::Binary(Binary::Multiply)),
    ("/", Function::Binary(Binary::Divide)),
    ("^", binary(power)),
    ("<", binary(|a, b| defined(a, b, a < b))),
    (">", binary(|a, b| defined(a, b, a > b))),
    ("<=", binary(|a, b| defined(a, b, a <= b))),
    (">=", binary(|a, b| defined(a, b, a >= b))),
    ("==", binary(|a, b| defined(a, b, a == b))),
    ("!=", binary(|a, b| defined(a, b, a != b))),
    ("&", binary(|a, b| defined(a, b, a != 0.0 && b != 0.0))),
    ("|", binary(|a, b| defined(a, b, a != 0.0 || b != 0.0))),
    ("!", Function::Unary(|x| defined(x, x, x == 0.0))),
];

fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 {
        base * base
    } else {
        defined(base, exponent, base.powf(exponent))
    }
}

const SMALLER: Function = Function::Folded(|a, b| defined(a, b, a.min(b)));
const LARGER: Function = Function::Folded(|a, b| defined(a, b, a.max(b)));

pub(super) const FUNCTIONS: &[(&str, Function)] = &[
    ("abs", Function::Unary(f64::abs)),
    (
        "sign",
        Function::Unary(|x| if x == 0.0 { 0.0 } else { x.signum() }),
    ),
    ("sqrt", Function::Unary(f64::sqrt)),
    ("exp", Function::Unary(f64::exp)),
    ("expm1", Function::Unary(f64::exp_m1)),
    ("log", Function::Unary(f64::ln)),
    ("ln", Function::Unary(f64::ln)),
    ("log1p", Function::Unary(f64::ln_1p)),
    ("log2", Function::Unary(f64::log2)),
    ("log10", Function::Unary(f64::log10)),
    ("sin", Function::Unary(f64::sin)),
    ("cos", Function::Unary(f64::cos)),
    ("tan", Function::Unary(f64::tan)),
    ("asin", Function::Unary(f64::asin)),
    ("acos", Function::Unary(f64::acos)),
    ("atan", Function::Unary(f64::atan)),
    ("sinh", Function::Unary(f64::sinh)),
    ("cosh", Function::Unary(f64::cosh)),
    ("tanh", Function::Unary(f64::tanh)),
    ("floor", Function::Unary(f64::floor)),
    ("ceil", Function::Unary(f64::ceil)),
    ("ceiling", Function::Unary(f64::ceil)),
    ("round", Function::Unary(f64::round_ties_even)),
    ("erf", Function::Unary(erf)),
    (
        "pnorm",
        Function::Unary(|x| 0.5 * erfc(-x / std::f64::consts::SQRT_2)),
    ),
    ("logistic", Function::Unary(|x| 1.0 / (1.0 + (-x).exp()))),
    ("pow", binary(power)),
    ("atan2", binary(f64::atan2)),
    ("mod", binary(|a, b| a - b * (a / b).floor())),
    ("min", SMALLER),
    ("pmin", SMALLER),
    ("max", LARGER),
    ("pmax", LARGER),
    ("if", Function::Choice),
    ("ifelse", Function::Choice),
    ("uniform", Function::Random(uniform, &["from", "to"])),
    ("integer", Function::Random(integer, &["from", "to"])),
    (
        "normal",
        Function::Random(
            |rng, mean, sd| sample(rng, Normal::new(mean, sd).ok().filter(|_| sd >= 0.0)),
            &["mean", "sd"],
        ),
    ),
    (
        "lognormal",
        Function::Random(
            |rng, mean, sd| sample(rng, LogNormal::new(mean, sd).ok().filter(|_| sd >= 0.0)),
            &["meanlog", "sdlog"],
        ),
    ),
    (
        "student",
        Function::Random(
            |rng, freedom, _| sample(rng, StudentT::new(freedom).ok()),
            &["df"],
        ),
    ),
    (
        "exponential",
        Function::Random(|rng, rate, _| sample(rng, Exp::new(rate).ok()), &["rate"]),
    ),
    (
        "gamma",
        Function::Random(
            |rng, shape, rate| sample(rng, Gamma::new(shape, 1.0 / rate).ok()),
            &["shape", "rate"],
        ),
    ),
    (
        "beta",
        Function::Random(|rng, a, b| sample(rng, Beta::new(a, b).ok()), &["a", "b"]),
    ),
    ("poisson", Function::Random(poisson, &["mean"])),
    (
        "bernoulli",
        Function::Random(
            |rng, p, _| {
                (0.0..=1.0)
                    .contains(&p)
                    .then(|| f64::from(rng.random_bool(p)))
            },
            &["p"],
        ),
    ),
];

fn uniform(rng: &mut ChaCha8Rng, from: f64, to: f64) -> Option<f64> {
    (from <= to).then(|| from + (to - from) * rng.random::<f64>())
}

/// Both ends are included.
fn integer(rng: &mut ChaCha8Rng, from: f64, to: f64) -> Option<f64> {
    let (first, last) = (from.ceil(), to.floor());
    let drawn = uniform(rng, first, last + 1.0).filter(|_| first <= last)?;
    Some(drawn.floor().min(last))
}

fn poisson(rng: &mut ChaCha8Rng, mean: f64, _: f64) -> Option<f64> {
    if mean == 0.0 {
        Some(0.0)
    } else {
        sample(rng, Poisson::new(mean).ok())
    }
}

impl Function {
    /// What is wrong with giving it so many arguments.
    pub(super) fn refuse_count(self, count: usize) -> Option<String> {
        match self {
            Self::Unary(_) if count != 1 => Some("one argument".to_owned()),
            Self::Binary(_) if count != 2 => Some("two arguments".to_owned()),
            Self::Folded(_) if count < 2 => Some("two or more arguments".to_owned()),
            Self::Choice if count != 3 => Some("(condition, then, otherwise)".to_owned()),
            Self::Random(_, names) if count != names.len() => {
                Some(format!("({})", names.join(", ")))
            }
            _ => None,
        }
    }
}
