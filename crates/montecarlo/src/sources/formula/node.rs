//! A formula with its names looked up, evaluated for all of a curve's times at once.

use std::borrow::Cow;

use clusterers::suggest;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::functions::{Binary, FUNCTIONS, Function, NEGATION, OPERATORS};
use super::syntax::{Mistake, Tree, Word};

#[derive(Debug, Clone)]
pub(super) enum Node {
    /// Known before any curve is drawn.
    Fixed(Values<'static>),
    Time,
    /// The curve's draw at this position.
    Draw(usize),
    Call(Function, Vec<Node>),
}

/// A part's value: the same at all times, or one for each.
#[derive(Debug, Clone)]
pub(super) enum Values<'a> {
    One(f64),
    Each(Cow<'a, [f64]>),
}

/// What a formula is evaluated for.
pub(super) struct Scope<'a> {
    /// `None` while a curve's draws are made, each once.
    pub(super) times: Option<&'a [f64]>,
    pub(super) draws: &'a [f64],
}

impl Node {
    /// Looks each name up, and works out at once the parts that are the same for every curve.
    pub(super) fn compile(
        tree: &Tree,
        look_up: &mut dyn FnMut(&Word) -> Result<Self, Mistake>,
    ) -> Result<Self, Mistake> {
        let (word, arguments) = match tree {
            Tree::Number(number) => return Ok(Self::Fixed(Values::One(*number))),
            Tree::Name(word) => return look_up(word),
            Tree::Call(word, arguments) => (word, arguments),
        };
        let function = find_function(word, arguments.len())?;
        let arguments = arguments
            .iter()
            .map(|argument| Self::compile(argument, look_up));
        let arguments: Vec<_> = arguments.collect::<Result<_, _>>()?;
        let is_fixed = !matches!(function, Function::Random(..))
            && arguments
                .iter()
                .all(|argument| matches!(argument, Self::Fixed(_)));
        let call = Self::Call(function, arguments);
        if !is_fixed {
            return Ok(call);
        }
        let nothing = Scope {
            times: None,
            draws: &[],
        };
        let unused = &mut ChaCha8Rng::seed_from_u64(0);
        Ok(Self::Fixed(call.evaluate(&nothing, unused).into_owned()))
    }

    pub(super) fn evaluate<'a>(&'a self, scope: &Scope<'a>, rng: &mut ChaCha8Rng) -> Values<'a> {
        let (function, arguments) = match self {
            Self::Fixed(Values::One(value)) => return Values::One(*value),
            Self::Fixed(Values::Each(values)) => return Values::Each(Cow::Borrowed(values)),
            Self::Time => return Values::Each(Cow::Borrowed(scope.times.unwrap_or_default())),
            Self::Draw(position) => return Values::One(scope.draws[*position]),
            Self::Call(function, arguments) => (*function, arguments),
        };
        let first = arguments[0].evaluate(scope, rng);
        let mut rest = arguments[1..]
            .iter()
            .map(|argument| argument.evaluate(scope, rng));
        match function {
            Function::Unary(function) => first.map(function),
            Function::Binary(operator) => {
                rest.fold(first, |left, right| left.combine(operator, right))
            }
            Function::Folded(function) => rest.fold(first, |left, right| left.zip(right, function)),
            Function::Choice => {
                let branches: Vec<_> = rest.collect();
                let length = branches.iter().chain([&first]).find_map(Values::length);
                Values::collect(length, |index| match first.at(index) {
                    0.0 => branches[1].at(index),
                    condition if condition.is_nan() => f64::NAN,
                    _ => branches[0].at(index),
                })
            }
            Function::Random(sampler, _) => {
                let second = rest.next().unwrap_or(Values::One(0.0));
                Values::collect(scope.times.map(<[f64]>::len), |index| {
                    let (a, b) = (first.at(index), second.at(index));
                    let drawn = (a.is_finite() && b.is_finite()).then(|| sampler(rng, a, b));
                    drawn.flatten().unwrap_or(f64::NAN)
                })
            }
        }
    }
}

fn find_function(word: &Word, arguments: usize) -> Result<Function, Mistake> {
    let name = word.text.as_str();
    if name == "-" && arguments == 1 {
        return Ok(NEGATION);
    }
    let Some(&(_, function)) = OPERATORS
        .iter()
        .chain(FUNCTIONS)
        .find(|known| known.0 == name)
    else {
        let names: Vec<_> = FUNCTIONS.iter().map(|known| known.0).collect();
        let advice = match name {
            // R's generators take a count first, and `rnorm` is nearer to `pnorm`.
            "rnorm" => "did you mean `normal(mean, sd)`?".to_owned(),
            "runif" => "did you mean `uniform(from, to)`?".to_owned(),
            _ => suggest(name, &names),
        };
        return Err(Mistake::new(
            word.at,
            format!("unknown function `{name}`; {advice}"),
        ));
    };
    match function.refuse_count(arguments) {
        Some(wanted) => Err(Mistake::new(
            word.at,
            format!("`{name}` takes {wanted}, and has {arguments}"),
        )),
        None => Ok(function),
    }
}

impl Values<'_> {
    pub(super) fn at(&self, index: usize) -> f64 {
        match self {
            Self::One(value) => *value,
            Self::Each(values) => values[index],
        }
    }

    pub(super) fn into_vec(self, length: usize) -> Vec<f64> {
        match self {
            Self::One(value) => vec![value; length],
            Self::Each(values) => values.into_owned(),
        }
    }

    fn into_owned(self) -> Values<'static> {
        match self {
            Self::One(value) => Values::One(value),
            Self::Each(values) => Values::Each(values.into_owned().into()),
        }
    }

    fn length(&self) -> Option<usize> {
        match self {
            Self::One(_) => None,
            Self::Each(values) => Some(values.len()),
        }
    }

    fn collect(length: Option<usize>, mut value_at: impl FnMut(usize) -> f64) -> Self {
        match length {
            None => Self::One(value_at(0)),
            Some(length) => Self::Each((0..length).map(value_at).collect()),
        }
    }

    fn map(self, function: impl Fn(f64) -> f64) -> Self {
        match self {
            Self::One(value) => Self::One(function(value)),
            Self::Each(mut values) => {
                values
                    .to_mut()
                    .iter_mut()
                    .for_each(|value| *value = function(*value));
                Self::Each(values)
            }
        }
    }

    fn zip(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        match (self, other) {
            (Self::One(left), right) => right.map(|right| function(left, right)),
            (left, Self::One(right)) => left.map(|left| function(left, right)),
            (Self::Each(mut left), Self::Each(right)) => {
                for (left, &right) in left.to_mut().iter_mut().zip(&*right) {
                    *left = function(*left, right);
                }
                Self::Each(left)
            }
        }
    }

    fn combine(self, operator: Binary, other: Self) -> Self {
        match operator {
            Binary::Add => self.zip(other, |a, b| a + b),
            Binary::Subtract => self.zip(other, |a, b| a - b),
            Binary::Multiply => self.zip(other, |a, b| a * b),
            Binary::Divide => self.zip(other, |a, b| a / b),
            Binary::Other(function) => self.zip(other, function),
        }
    }
}
