//! One group's constants, draws and curve, compiled together.

use std::collections::{BTreeMap, BTreeSet};

use clusterers::{OptionError, suggest};
use rand_chacha::ChaCha8Rng;

use super::node::{Node, Scope};
use super::syntax::{self, Mistake, Word, continues_name, starts_name};
use super::values::Values;
use super::written::{Channels, Written};
use crate::values::Table;

/// Each draw may be made from another, and compiling them recurses.
const MAX_DRAWS: usize = 100;

impl Written {
    /// The value of a formula that has no names but `pi`.
    pub(super) fn constant(&self) -> Result<f64, OptionError> {
        let definition = Definition::default();
        match Compiler::new(&definition).compile(self, None)? {
            Node::Fixed(value) => Ok(value.at(0)),
            _ => Err(self.fault(&Mistake::new(0, "this cannot be random"))),
        }
    }
}

#[derive(Debug, Clone)]
enum Meaning {
    Constant(f64),
    Draw(Written),
}

/// What a group's names mean. Each name keeps the config's key that gave it its meaning.
#[derive(Debug, Clone, Default)]
pub(super) struct Definition {
    names: BTreeMap<String, (String, Meaning)>,
    pub(super) curve: Option<Channels>,
    pub(super) mean: Option<Channels>,
}

impl Definition {
    /// Adds the constants and draws at two paths of the config, which replace any of their names.
    pub(super) fn extend(
        &mut self,
        constants: (&str, &Table),
        draws: (&str, &Table),
    ) -> Result<(), OptionError> {
        for (name, value) in constants.1 {
            let key = format!("{}.{name}", constants.0);
            let number = value.as_f64().ok_or_else(|| {
                OptionError::invalid(&key, "a number (a formula belongs in `draws`)", value)
            })?;
            self.define(name, key, Meaning::Constant(number))?;
        }
        for (name, value) in draws.1 {
            let key = format!("{}.{name}", draws.0);
            if constants.1.contains_key(name) {
                return Err(OptionError::new(
                    &key,
                    format!("`{name}` is both a constant and a draw; keep one"),
                ));
            }
            self.define(name, key.clone(), Meaning::Draw(Written::new(key, value)?))?;
        }
        if self
            .names
            .values()
            .filter(|(_, meaning)| matches!(meaning, Meaning::Draw(_)))
            .count()
            > MAX_DRAWS
        {
            let message =
                format!("a curve may have {MAX_DRAWS} draws; write a generator program instead");
            return Err(OptionError::new(draws.0, message));
        }
        Ok(())
    }

    fn define(&mut self, name: &str, key: String, meaning: Meaning) -> Result<(), OptionError> {
        let is_name = name.starts_with(starts_name) && name.chars().all(continues_name);
        if !is_name || ["t", "pi"].contains(&name) {
            let message = format!(
                "`{name}` cannot be defined; use letters, digits and _, and neither t nor pi"
            );
            return Err(OptionError::new(&key, message));
        }
        self.names.insert(name.to_owned(), (key, meaning));
        Ok(())
    }

    /// The config's keys that give its names their meanings.
    pub(super) fn keys(&self) -> impl Iterator<Item = &String> {
        self.names.values().map(|(key, _)| key)
    }
}

/// Draws one group's curves.
#[derive(Debug)]
pub(super) struct Group {
    /// With their names, each after those that it is made from.
    draws: Vec<(String, Node)>,
    /// For each channel, with its name.
    curves: Vec<(String, Node)>,
    /// The config's keys that it uses.
    pub(super) used: BTreeSet<String>,
    /// Its curve and the meanings of its names, whatever their order and spacing in the config.
    pub(super) identity: String,
}

impl Group {
    /// Parts that depend on time alone are worked out here, if all curves have the same `times`.
    pub(super) fn compile(
        definition: &Definition,
        curve: &Channels,
        times: Option<&[f64]>,
    ) -> Result<Self, OptionError> {
        let time = times.map_or(Node::Time, |times| {
            Node::Fixed(Values::Each(times.to_vec().into()))
        });
        let mut compiler = Compiler::new(definition);
        let mut curves = Vec::new();
        for (name, formula) in &curve.0 {
            curves.push((name.clone(), compiler.compile(formula, Some(&time))?));
        }
        let mut identity = curve.joined(Written::without_spaces);
        for (name, (key, meaning)) in &definition.names {
            match meaning {
                _ if !compiler.used.contains(key) => {}
                Meaning::Constant(value) => identity += &format!(";{name}={value:?}"),
                Meaning::Draw(written) => {
                    identity += &format!(";{name}~{}", written.without_spaces())
                }
            }
        }
        Ok(Self {
            draws: compiler.draws,
            curves,
            used: compiler.used,
            identity,
        })
    }

    pub(super) fn is_random(&self) -> bool {
        self.draws
            .iter()
            .chain(&self.curves)
            .any(|(_, node)| node.is_random())
    }

    /// Gives `take` each channel's position and one subject's values there, or else tells what
    /// about them is not finite.
    pub(super) fn draw(
        &self,
        times: &[f64],
        rng: &mut ChaCha8Rng,
        mut take: impl FnMut(usize, Vec<f64>),
    ) -> Result<(), String> {
        let mut draws = Vec::with_capacity(self.draws.len());
        for (name, node) in &self.draws {
            let value = node
                .evaluate(
                    &Scope {
                        times: None,
                        draws: &draws,
                    },
                    rng,
                )
                .at(0);
            if !value.is_finite() {
                return Err(format!(
                    "has the draw {name} = {value}; check its parameters"
                ));
            }
            draws.push(value);
        }
        let scope = Scope {
            times: Some(times),
            draws: &draws,
        };
        for (channel, (name, curve)) in self.curves.iter().enumerate() {
            let values = curve.evaluate(&scope, rng).into_vec(times.len());
            let Some(index) = first_not_finite(&values) else {
                take(channel, values);
                continue;
            };
            let drawn = self.draws.iter().zip(&draws);
            let drawn: String = drawn
                .map(|((name, _), value)| format!(", {name} = {value:.4}"))
                .collect();
            let remedy = if values[index].is_nan() && curve.is_random() {
                "check its distributions' parameters, or change it so that it is finite"
            } else {
                "change the formula or `times` so that it is finite"
            };
            let place = if name.is_empty() {
                String::new()
            } else {
                format!(" in channel {name}")
            };
            return Err(format!(
                "is {}{place} at t = {}{drawn}; {remedy}",
                values[index], times[index]
            ));
        }
        Ok(())
    }
}

fn first_not_finite(values: &[f64]) -> Option<usize> {
    // Without an early exit, the usual case is vectorised.
    if values
        .iter()
        .fold(true, |all, value| all & value.is_finite())
    {
        return None;
    }
    values.iter().position(|value| !value.is_finite())
}

struct Compiler<'a> {
    definition: &'a Definition,
    draws: Vec<(String, Node)>,
    /// The draws that are being compiled, each for the one before it.
    open: Vec<String>,
    used: BTreeSet<String>,
}

impl<'a> Compiler<'a> {
    fn new(definition: &'a Definition) -> Self {
        Self {
            definition,
            draws: Vec::new(),
            open: Vec::new(),
            used: BTreeSet::new(),
        }
    }

    /// `time` is what `t` means, where it may be used.
    fn compile(&mut self, written: &Written, time: Option<&Node>) -> Result<Node, OptionError> {
        let tree = syntax::parse(&written.text).map_err(|mistake| written.fault(&mistake))?;
        for word in tree.names() {
            if let Some((_, Meaning::Draw(draw))) = self.definition.names.get(&word.text) {
                self.compile_draw(word, draw, written)?;
            }
        }
        Node::compile(&tree, &mut |word| self.look_up(word, time))
            .map_err(|mistake| written.fault(&mistake))
    }

    fn compile_draw(
        &mut self,
        name: &Word,
        draw: &Written,
        user: &Written,
    ) -> Result<(), OptionError> {
        if self.position_of(&name.text).is_some() {
            return Ok(());
        }
        if self.open.contains(&name.text) {
            let problem = format!("`{}` is made from itself", name.text);
            return Err(user.fault(&Mistake::new(name.at, problem)));
        }
        self.open.push(name.text.clone());
        let node = self.compile(draw, None)?;
        self.open.pop();
        self.draws.push((name.text.clone(), node));
        Ok(())
    }

    fn position_of(&self, draw: &str) -> Option<usize> {
        self.draws.iter().position(|(name, _)| name == draw)
    }

    fn look_up(&mut self, word: &Word, time: Option<&Node>) -> Result<Node, Mistake> {
        let name = word.text.as_str();
        let known = self.definition.names.get(name);
        self.used.extend(known.map(|(key, _)| key.clone()));
        if let Some(position) = self.position_of(name) {
            return Ok(Node::Draw(position));
        }
        match (name, known) {
            (_, Some((_, Meaning::Constant(value)))) => Ok(Node::Fixed(Values::One(*value))),
            ("pi", _) => Ok(Node::Fixed(Values::One(std::f64::consts::PI))),
            ("t", _) => time.cloned().ok_or_else(|| {
                Mistake::new(
                    word.at,
                    "this has one value for a whole curve, so it cannot use `t`",
                )
            }),
            _ => {
                let own = self.definition.names.keys().map(String::as_str);
                let advice = suggest(name, &own.chain(["t", "pi"]).collect::<Vec<_>>());
                Err(Mistake::new(
                    word.at,
                    format!("unknown name `{name}`; {advice}"),
                ))
            }
        }
    }
}
