//! A formula with its names looked up, evaluated for all of a curve's times at once.

use std::borrow::Cow;

use clusterers::suggest;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::functions::{self, Function, NEGATION};
use super::syntax::{Mistake, Tree, Word};
use super::values::Values;

#[derive(Debug, Clone)]
pub(super) enum Node {
    /// Known before any curve is drawn.
    Fixed(Values<'static>),
    Time,
    /// The curve's draw at this position.
    Draw(usize),
    Call(Function, Vec<Node>),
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

    /// Whether any part of it draws from a distribution.
    pub(super) fn is_random(&self) -> bool {
        let Self::Call(function, arguments) = self else {
            return false;
        };
        matches!(function, Function::Random(_)) || arguments.iter().any(Self::is_random)
    }

    #[inline(always)]
    pub(super) fn evaluate<'a>(&'a self, scope: &Scope<'a>, rng: &mut ChaCha8Rng) -> Values<'a> {
        match self {
            Self::Fixed(Values::One(value)) => Values::One(*value),
            Self::Fixed(Values::Each(values)) => Values::Each(Cow::Borrowed(values)),
            Self::Time => Values::Each(Cow::Borrowed(scope.times.unwrap_or_default())),
            Self::Draw(position) => Values::One(scope.draws[*position]),
            Self::Call(function, arguments) => call(*function, arguments, scope, rng),
        }
    }
}

fn call<'a>(
    function: Function,
    arguments: &'a [Node],
    scope: &Scope<'a>,
    rng: &mut ChaCha8Rng,
) -> Values<'a> {
    let mut first = arguments[0].evaluate(scope, rng);
    match function {
        Function::Unary(function) => function(&mut first),
        Function::Binary(function) | Function::Folded(function) => {
            for argument in &arguments[1..] {
                function(&mut first, &argument.evaluate(scope, rng));
            }
        }
        Function::Choice => {
            let [then, otherwise] = [1, 2].map(|index| arguments[index].evaluate(scope, rng));
            return choose(&first, &then, &otherwise);
        }
        Function::Random(sampler) => {
            let second = arguments.get(1).map(|second| second.evaluate(scope, rng));
            let parameters = [first, second.unwrap_or(Values::One(0.0))];
            return sampler.draw(parameters, scope.times.map(<[f64]>::len), rng);
        }
    }
    first
}

fn choose(condition: &Values<'_>, then: &Values<'_>, otherwise: &Values<'_>) -> Values<'static> {
    let length = [condition, then, otherwise]
        .into_iter()
        .find_map(Values::length);
    Values::filled(length, |chosen| {
        for (index, value) in chosen.iter_mut().enumerate() {
            *value = match condition.at(index) {
                0.0 => otherwise.at(index),
                condition if condition.is_nan() => f64::NAN,
                _ => then.at(index),
            };
        }
    })
}

fn find_function(word: &Word, arguments: usize) -> Result<Function, Mistake> {
    let name = word.text.as_str();
    if name == "-" && arguments == 1 {
        return Ok(NEGATION);
    }
    let Some(function) = Function::find(name) else {
        let names: Vec<_> = functions::named().map(|known| known.0).collect();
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
