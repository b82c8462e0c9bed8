use std::fmt::Display;
use std::ops::RangeInclusive;

use serde_json::{Map, Value};

use crate::error::OptionError;

/// Named options from a config, read one by one so that those left over can be refused.
#[derive(Debug, Clone)]
pub struct Settings {
    given: Map<String, Value>,
    known: Vec<&'static str>,
    changed: Vec<String>,
    resolved: Map<String, Value>,
    without_effect: Vec<String>,
}

impl Settings {
    /// Options that are yet to be read.
    pub fn new(given: Map<String, Value>) -> Self {
        Self {
            given,
            known: Vec::new(),
            changed: Vec::new(),
            resolved: Map::new(),
            without_effect: Vec::new(),
        }
    }

    /// Whether an option was given.
    pub fn has(&self, key: &str) -> bool {
        self.given.contains_key(key)
    }

    /// Reads an option. `parse` gives `None` for a value that is not what it `must` be.
    pub fn read<T: Clone + PartialEq + Into<Value>>(
        &mut self,
        key: &'static str,
        default: T,
        must: &str,
        parse: impl FnOnce(&Value) -> Option<T>,
    ) -> Result<T, OptionError> {
        self.known.push(key);
        let value = match self.given.get(key) {
            Some(given) => parse(given).ok_or_else(|| OptionError::invalid(key, must, given))?,
            None => default.clone(),
        };
        let plain = value.clone().into();
        if value != default {
            self.changed.push(format!("{key}={plain}"));
        }
        self.resolved.insert(key.to_owned(), plain);
        Ok(value)
    }

    /// Reads a number.
    pub fn number(
        &mut self,
        key: &'static str,
        default: f64,
        allowed: RangeInclusive<f64>,
    ) -> Result<f64, OptionError> {
        let must = format!("a number from {:?} to {:?}", allowed.start(), allowed.end());
        self.read(
            key,
            default,
            must.replace(".0 ", " ").trim_end_matches(".0"),
            |value| value.as_f64().filter(|number| allowed.contains(number)),
        )
    }

    /// Reads a whole number.
    pub fn count(
        &mut self,
        key: &'static str,
        default: usize,
        allowed: RangeInclusive<usize>,
    ) -> Result<usize, OptionError> {
        let must = format!(
            "a whole number from {} to {}",
            allowed.start(),
            allowed.end()
        );
        self.read(key, default, &must, |value| {
            let whole = value
                .as_f64()
                .filter(|number| number.fract() == 0.0 && *number >= 0.0)?;
            Some(whole as usize).filter(|count| allowed.contains(count))
        })
    }

    /// Reads one of some named choices. The first is the default.
    ///
    /// # Panics
    /// If there are no choices.
    pub fn choice<T: Copy>(
        &mut self,
        key: &'static str,
        choices: &[(&'static str, T)],
    ) -> Result<T, OptionError> {
        let find = |name: &str| choices.iter().find(|choice| choice.0 == name);
        let names: Vec<_> = choices
            .iter()
            .map(|(name, _)| format!("{name:?}"))
            .collect();
        let name = self.read(key, choices[0].0, &names.join(" or "), |value| {
            Some(find(value.as_str()?)?.0)
        })?;
        Ok(find(name).unwrap_or(&choices[0]).1)
    }

    /// Leaves an option that was read out of the [`resolved`](Self::resolved) ones unless it was
    /// given, so that adding it changes no manifest or model that does without it.
    pub(crate) fn resolve_only_if_given(&mut self, key: &str) {
        if !self.has(key) {
            self.resolved.shift_remove(key);
        }
    }

    /// Refuses any option that was given but not read. `elsewhere` are keys that the caller reads
    /// by other means, which a misspelt key may also have meant.
    pub fn refuse_unknown(&self, elsewhere: &[&str]) -> Result<(), OptionError> {
        let known = [&self.known, elsewhere].concat();
        match self.given.keys().find(|key| !known.contains(&key.as_str())) {
            Some(key) => Err(OptionError::new(
                key,
                format!("unknown key `{key}`; {}", suggest(key, &known)),
            )),
            None => Ok(()),
        }
    }

    /// Records that an option changes nothing, if it was given. `because` ends the sentence
    /// "`key` has no effect, because …".
    pub fn note_without_effect(&mut self, key: &str, because: &str) {
        if self.has(key) {
            self.without_effect
                .push(format!("`{key}` has no effect, because {because}."));
        }
    }

    /// A sentence for each option that was given but changes nothing. None of them is an error.
    ///
    /// ```
    /// let given = [("starts".to_owned(), 50.into())].into_iter().collect();
    /// let mut settings = clusterers::Settings::new(given);
    /// clusterers::method("kmodels", &mut settings)?;
    /// assert!(settings.without_effect()[0].starts_with("`starts` has no effect"));
    /// # Ok::<(), clusterers::OptionError>(())
    /// ```
    pub fn without_effect(&self) -> &[String] {
        &self.without_effect
    }

    /// The value of every option read so far, defaults included.
    pub fn resolved(&self) -> &Map<String, Value> {
        &self.resolved
    }

    /// The options that differ from their defaults, sorted. Equal settings give equal text, and a
    /// new option does not change the text of settings that leave it alone.
    pub fn fingerprint(&self) -> String {
        let mut changed = self.changed.clone();
        changed.sort();
        changed.join(" ")
    }
}

/// Advice on a name that is not known: the nearest known name, or else all of them.
///
/// ```
/// assert_eq!(clusterers::suggest("lamda", &["init", "lambda"]), "did you mean `lambda`?");
/// ```
pub fn suggest(unknown: &str, known: &[&str]) -> String {
    let lowered = unknown.to_lowercase();
    let likeness = |name: &&str| strsim::jaro_winkler(&lowered, name);
    match known
        .iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
    {
        Some(nearest) if likeness(nearest) > 0.8 => format!("did you mean `{nearest}`?"),
        None => "there are no options to set".to_owned(),
        _ => format!("the choices are {}", known.join(", ")),
    }
}

/// Checks an option that is set from code rather than read from a config.
pub(crate) fn within<T: PartialOrd + Display>(
    key: &str,
    value: T,
    allowed: RangeInclusive<T>,
) -> Result<T, OptionError> {
    if allowed.contains(&value) {
        return Ok(value);
    }
    Err(OptionError::invalid(
        key,
        &format!("from {} to {}", allowed.start(), allowed.end()),
        value,
    ))
}
