//! A config's text, TOML or JSON, as a tree of values with the line of each key.

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;
use toml::de::DeValue;

use crate::error::Error;
use crate::values::Table;

/// Keys' dotted paths, and their byte offsets in the text.
type Offsets = Vec<(String, usize)>;

pub(super) struct Parsed {
    pub(super) root: Table,
    /// Each dotted path, such as `methods.0.kind`, with its file and line.
    pub(super) places: Vec<(String, String)>,
}

pub(super) fn parse(name: &str, text: &str) -> Result<Parsed, Error> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let breaks = text.match_indices('\n').map(|(offset, _)| offset).collect();
    let file = Text {
        name,
        text: &text,
        breaks,
    };
    let is_json = text.trim_start().starts_with('{') || name.ends_with(".json");
    let (root, offsets) = if is_json { file.json()? } else { file.toml()? };
    let place = |(path, offset)| (path, file.place(file.line_of(offset)));
    Ok(Parsed {
        root,
        places: offsets.into_iter().map(place).collect(),
    })
}

struct Text<'a> {
    name: &'a str,
    text: &'a str,
    /// The offset of each line's end.
    breaks: Vec<usize>,
}

impl Text<'_> {
    fn line_of(&self, offset: usize) -> usize {
        1 + self.breaks.partition_point(|&end| end < offset)
    }

    fn place(&self, line: usize) -> String {
        format!("{}, line {line}", self.name)
    }

    fn line(&self, line: usize) -> &str {
        self.text
            .split('\n')
            .nth(line.saturating_sub(1))
            .unwrap_or_default()
            .trim()
    }

    fn json(&self) -> Result<(Table, Offsets), Error> {
        let root = serde_json::from_str(self.text).map_err(|cause| {
            let message = cause.to_string();
            let problem = message.split(" at line ").next().unwrap_or_default();
            let advice = if problem.contains("escape") {
                "; write a Windows path with / or \\\\"
            } else {
                ""
            };
            Error::Input(format!(
                "{}: not valid JSON: {problem}{advice}",
                self.place(cause.line())
            ))
        })?;
        let mut offsets = Offsets::new();
        json_offsets(self.text, self.text.trim(), "", &mut offsets);
        for (path, offset) in &offsets {
            let mut literal = self.text[*offset..].split([',', ']', '}', ' ', '\t', '\n']);
            if literal.next().is_some_and(is_huge_integer) {
                let place = self.place(self.line_of(*offset));
                return Err(Error::Input(format!(
                    "{place}: `{path}` has too many digits for a number; put it in quotes"
                )));
            }
        }
        Ok((root, offsets))
    }

    fn toml(&self) -> Result<(Table, Offsets), Error> {
        let fault = |cause: toml::de::Error| {
            let number = self.line_of(cause.span().map_or(0, |span| span.start));
            let line = self.line(number);
            let mut problem = cause.message().replace('\n', ", ");
            if line.contains('\\')
                && ["escape", "unicode"]
                    .iter()
                    .any(|word| problem.contains(word))
            {
                problem =
                    "between double quotes, \\ starts an escape; put a Windows path in single \
                           quotes, or write it with /"
                        .to_owned();
            }
            Error::Input(format!(
                "{}: not valid TOML: {problem}, in `{line:.60}`",
                self.place(number)
            ))
        };
        let tree = toml::de::DeTable::parse(self.text)
            .map_err(fault)?
            .into_inner();
        let mut offsets = Offsets::new();
        toml_offsets(&DeValue::Table(tree), "", &mut offsets);
        Ok((from_toml_table(self.text.parse().map_err(fault)?), offsets))
    }
}

/// Whether text is a whole number that no integer type holds, and that a float would change.
pub(super) fn is_huge_integer(text: &str) -> bool {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let fits = text.parse::<u64>().is_ok() || text.parse::<i64>().is_ok();
    let as_float = digits.parse::<f64>().map(|number| number.to_string());
    !fits
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && as_float.is_ok_and(|float| float != digits)
}

pub(super) fn child(path: &str, key: &dyn std::fmt::Display) -> String {
    if path.is_empty() {
        key.to_string()
    } else {
        format!("{path}.{key}")
    }
}

fn from_toml_table(table: toml::Table) -> Table {
    table
        .into_iter()
        .map(|(key, value)| (key, from_toml(value)))
        .collect()
}

pub(super) fn from_toml(value: toml::Value) -> Value {
    match value {
        toml::Value::String(text) => text.into(),
        toml::Value::Integer(number) => number.into(),
        toml::Value::Float(number) if number.is_finite() => number.into(),
        toml::Value::Float(number) => number.to_string().into(),
        toml::Value::Boolean(truth) => truth.into(),
        toml::Value::Datetime(moment) => moment.to_string().into(),
        toml::Value::Array(items) => items.into_iter().map(from_toml).collect(),
        toml::Value::Table(table) => from_toml_table(table).into(),
    }
}

fn toml_offsets(value: &DeValue<'_>, path: &str, offsets: &mut Offsets) {
    let children: Vec<_> = match value {
        DeValue::Table(table) => table
            .iter()
            .map(|(key, item)| (child(path, key.get_ref()), key.span(), item))
            .collect(),
        DeValue::Array(items) => items
            .iter()
            .enumerate()
            .map(|(i, item)| (child(path, &i), item.span(), item))
            .collect(),
        _ => return,
    };
    for (path, span, item) in children {
        toml_offsets(item.get_ref(), &path, offsets);
        offsets.push((path, span.start));
    }
}

/// Raw values are slices of the text, so their addresses give their offsets.
fn json_offsets(text: &str, value: &str, path: &str, offsets: &mut Offsets) {
    let children: Vec<(String, &RawValue)> = match serde_json::from_str::<Vec<_>>(value) {
        Ok(items) => items
            .into_iter()
            .enumerate()
            .map(|(i, item)| (i.to_string(), item))
            .collect(),
        Err(_) => serde_json::from_str::<Members<'_>>(value).map_or(vec![], |members| members.0),
    };
    for (key, item) in children {
        let path = child(path, &key);
        offsets.push((
            path.clone(),
            item.get().as_ptr().addr() - text.as_ptr().addr(),
        ));
        json_offsets(text, item.get(), &path, offsets);
    }
}

/// A JSON object's members with repeats kept, where a map would drop one silently.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
