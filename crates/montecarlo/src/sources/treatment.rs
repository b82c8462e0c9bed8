//! The keys that change how a scenario's curves are prepared and shown, and not which curves are drawn.

use analysis::{ChannelWeights, Partial, Preparation, Preparer, parse_channel_weights};
use clusterers::{Guide, OptionError};
use serde_json::Value;

use super::kind::Resolved;
use crate::values::{Table, plain_text};

pub(crate) const KEYS: [&str; 3] = ["partial", "channel_weights", "known"];

/// They stay out of the random streams, so a sweep of one compares treatments on the same curves.
#[derive(Default)]
pub(crate) struct Treatment {
    partial: Partial,
    weights: ChannelWeights,
    known: usize,
    given: Table,
}

impl Treatment {
    /// A list of numbers is the weights of one scenario, and no axis.
    pub(crate) fn join_weights(table: &mut Table) {
        if let Some(weights) = table.get_mut("channel_weights")
            && let Some(numbers) = weights
                .as_array()
                .filter(|list| list.iter().all(Value::is_number))
        {
            *weights = numbers
                .iter()
                .map(plain_text)
                .collect::<Vec<_>>()
                .join(",")
                .into();
        }
    }

    /// Takes its keys out of a table.
    pub(crate) fn take(table: &mut Table) -> Result<Self, OptionError> {
        let given: Table = KEYS
            .iter()
            .filter_map(|key| table.shift_remove_entry(*key))
            .collect();
        let text = |key: &str, usual: &str| given.get(key).map_or(usual.to_owned(), plain_text);
        let fault =
            |key: &'static str| move |cause| OptionError::new(key, format!("`{key}`: {cause}"));
        Ok(Self {
            partial: text("partial", "auto").parse().map_err(fault("partial"))?,
            weights: parse_channel_weights(&text("channel_weights", "equal"))
                .map_err(fault("channel_weights"))?,
            known: (text("known", "0").parse().ok())
                .filter(|&count| count != 1 && count <= Guide::MAX_STANDARDS)
                .ok_or_else(|| {
                    let must = format!(
                        "0, or a number of curves from 2 to {}",
                        Guide::MAX_STANDARDS
                    );
                    OptionError::invalid("known", &must, text("known", ""))
                })?,
            given,
        })
    }

    /// One that was given, and that is about observed curves.
    pub(crate) fn given_key(&self) -> Option<&str> {
        self.given
            .keys()
            .map(String::as_str)
            .find(|&key| key != "known")
    }

    pub(crate) fn applied_to(&self, preparation: &Preparation) -> Preparation {
        let mut preparation = preparation.clone();
        preparation.partial = self.partial;
        preparation.channel_weights = self.weights.clone();
        preparation
    }

    pub(crate) fn apply(&self, scenario: &mut Resolved) {
        scenario.preparer = Preparer::new(self.applied_to(scenario.preparer.preparation()));
        scenario.values.extend(self.given.clone());
        scenario.known = self.known;
        if self.known > 0 {
            scenario.version.push(format!("known={}", self.known));
        }
        if self.partial == Partial::Crop {
            scenario.version.push("partial=crop".to_owned());
        } else if self.partial == Partial::Complete {
            scenario.version.push("partial=complete".to_owned());
        }
        if self.weights != ChannelWeights::Equal {
            scenario
                .version
                .push(format!("channel_weights={}", self.given["channel_weights"]));
        }
    }
}
