//! The true means of a formula's groups: each one's `mean`, or its `curve` if that is not random.

use std::sync::Arc;

use clusterers::OptionError;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::group::{Definition, Group};
use crate::sources::means::{FINE_POINTS, Means};
use crate::sources::observation::schedule::even_times;

pub(super) struct TrueMeans {
    /// Or else why they are not known.
    pub(super) values: Result<Arc<Means>, String>,
    /// Those that were given as `mean`.
    pub(super) formulas: Vec<Group>,
}

impl TrueMeans {
    pub(super) fn of(
        definitions: &[Definition],
        channels: &[String],
        range: (f64, f64),
        points: usize,
    ) -> Result<Self, OptionError> {
        // The curves' own times are among these.
        let steps = (FINE_POINTS - 1).next_multiple_of(points - 1);
        let times = even_times(range, steps + 1);
        let names = Vec::from_iter(channels.iter().map(String::as_str));
        let mut formulas = Vec::new();
        let mut rows = Vec::new();
        for definition in definitions {
            let Some(written) = definition.mean.as_ref().or(definition.curve.as_ref()) else {
                continue;
            };
            let fault =
                |problem: &str| OptionError::new(written.key(), format!("`mean` {problem}"));
            let ordered = written.in_order_of(&names);
            let ordered = ordered.ok_or_else(|| fault("must have the channels of `curve`"))?;
            let compiled = Group::compile(definition, &ordered, None)?;
            let row = evaluate(&compiled, &times);
            if definition.mean.is_some() {
                rows.push(Ok(row.map_err(|problem| fault(&problem))?));
                formulas.push(compiled);
            } else {
                rows.push(
                    row.map_err(|problem| format!("`curve` {problem}, so give the true `mean`")),
                );
            }
        }
        let values = rows.into_iter().collect::<Result<_, _>>().and_then(|rows| {
            let means = Means::at_times(vec![times.to_vec(); channels.len()], rows);
            means
                .map(Arc::new)
                .map_err(|fault| format!("the true means {fault}"))
        });
        Ok(Self { values, formulas })
    }
}

/// One channel after another.
fn evaluate(formula: &Group, times: &[f64]) -> Result<Vec<f64>, String> {
    if formula.is_random() {
        return Err("is random".to_owned());
    }
    let mut row = Vec::new();
    let unused = &mut ChaCha8Rng::seed_from_u64(0);
    formula.draw(times, unused, |_, values| row.extend(values))?;
    Ok(row)
}
