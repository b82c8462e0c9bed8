//! The operators and functions of formulas.
//!
//! NaN passes through all of them, so that a mistake cannot hide behind a comparison or a `max`.

use std::f64::consts::SQRT_2;

use statrs::function::erf::{erf, erfc};

use super::distributions::{SAMPLERS, Sampler};
use super::values::Values;

type Pairwise = fn(&mut Values<'_>, &Values<'_>);

/// Each works on all of a curve's times in one call, so that its loop can be vectorised. The
/// result replaces the first argument.
#[derive(Debug, Clone, Copy)]
pub(super) enum Function {
    Unary(fn(&mut Values<'_>)),
    Binary(Pairwise),
    /// Takes two or more arguments, pair by pair.
    Folded(Pairwise),
    /// A condition, the value where it holds, and the value elsewhere.
    Choice,
    Random(&'static Sampler),
}

macro_rules! unary {
    ($function:expr) => {
        Function::Unary(|values| values.map($function))
    };
}

macro_rules! binary {
    ($function:expr) => {
        Function::Binary(|left, right| left.zip(right, $function))
    };
}

/// `value`, unless either argument is NaN.
fn defined(a: f64, b: f64, value: impl Into<f64>) -> f64 {
    if a.is_nan() || b.is_nan() {
        f64::NAN
    } else {
        value.into()
    }
}

pub(super) const NEGATION: Function = unary!(|x| -x);

const OPERATORS: &[(&str, Function)] = &[
    ("+", binary!(|a, b| a + b)),
    ("-", binary!(|a, b| a - b)),
    ("*", binary!(|a, b| a * b)),
    ("/", binary!(|a, b| a / b)),
    ("^", Function::Binary(power)),
    ("<", binary!(|a, b| defined(a, b, a < b))),
    (">", binary!(|a, b| defined(a, b, a > b))),
    ("<=", binary!(|a, b| defined(a, b, a <= b))),
    (">=", binary!(|a, b| defined(a, b, a >= b))),
    ("==", binary!(|a, b| defined(a, b, a == b))),
    ("!=", binary!(|a, b| defined(a, b, a != b))),
    ("&", binary!(|a, b| defined(a, b, a != 0.0 && b != 0.0))),
    ("|", binary!(|a, b| defined(a, b, a != 0.0 || b != 0.0))),
    ("!", unary!(|x| defined(x, x, x == 0.0))),
];

fn power(base: &mut Values<'_>, exponent: &Values<'_>) {
    match exponent {
        Values::One(2.0) => base.map(|x| x * x),
        _ => base.zip(exponent, |a, b| defined(a, b, a.powf(b))),
    }
}

const SMALLER: Function = Function::Folded(|a, b| a.zip(b, |a, b| defined(a, b, a.min(b))));
const LARGER: Function = Function::Folded(|a, b| a.zip(b, |a, b| defined(a, b, a.max(b))));

const FUNCTIONS: &[(&str, Function)] = &[
    ("abs", unary!(f64::abs)),
    ("sign", unary!(|x| if x == 0.0 { 0.0 } else { x.signum() })),
    ("sqrt", unary!(f64::sqrt)),
    ("exp", unary!(f64::exp)),
    ("expm1", unary!(f64::exp_m1)),
    ("log", unary!(f64::ln)),
    ("ln", unary!(f64::ln)),
    ("log1p", unary!(f64::ln_1p)),
    ("log2", unary!(f64::log2)),
    ("log10", unary!(f64::log10)),
    ("sin", unary!(f64::sin)),
    ("cos", unary!(f64::cos)),
    ("tan", unary!(f64::tan)),
    ("asin", unary!(f64::asin)),
    ("acos", unary!(f64::acos)),
    ("atan", unary!(f64::atan)),
    ("sinh", unary!(f64::sinh)),
    ("cosh", unary!(f64::cosh)),
    ("tanh", unary!(f64::tanh)),
    ("floor", unary!(f64::floor)),
    ("ceil", unary!(f64::ceil)),
    ("ceiling", unary!(f64::ceil)),
    ("round", unary!(f64::round_ties_even)),
    ("erf", unary!(erf)),
    ("pnorm", unary!(|x| 0.5 * erfc(-x / SQRT_2))),
    ("logistic", unary!(|x| 1.0 / (1.0 + (-x).exp()))),
    ("pow", Function::Binary(power)),
    ("atan2", binary!(f64::atan2)),
    ("mod", binary!(|a, b| a - b * (a / b).floor())),
    ("min", SMALLER),
    ("pmin", SMALLER),
    ("max", LARGER),
    ("pmax", LARGER),
    ("if", Function::Choice),
    ("ifelse", Function::Choice),
];

/// The functions and distributions, which are called by name.
pub(super) fn named() -> impl Iterator<Item = (&'static str, Function)> {
    let random = SAMPLERS
        .iter()
        .map(|sampler| (sampler.name, Function::Random(sampler)));
    FUNCTIONS.iter().copied().chain(random)
}

impl Function {
    /// The one with this name or sign.
    pub(super) fn find(name: &str) -> Option<Self> {
        let mut all = OPERATORS.iter().copied().chain(named());
        Some(all.find(|known| known.0 == name)?.1)
    }

    /// What is wrong with giving it so many arguments.
    pub(super) fn refuse_count(self, count: usize) -> Option<String> {
        match self {
            Self::Unary(_) if count != 1 => Some("one argument".to_owned()),
            Self::Binary(_) if count != 2 => Some("two arguments".to_owned()),
            Self::Folded(_) if count < 2 => Some("two or more arguments".to_owned()),
            Self::Choice if count != 3 => Some("(condition, then, otherwise)".to_owned()),
            Self::Random(sampler) if count != sampler.parameters.len() => {
                Some(format!("({})", sampler.parameters.join(", ")))
            }
            _ => None,
        }
    }
}
