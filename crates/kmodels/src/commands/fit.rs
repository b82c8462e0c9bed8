use std::ffi::OsString;
use std::path::PathBuf;

use analysis::{
    Amounts, BasisKind, ChannelWeights, Known, KnownScale, Method, Options, Partial, Preparation,
    Span, parse_channel_weights,
};
use curve_io::KnownLevels;
use serde_json::{Map, Value};

use super::fit_input::Input;
use crate::arguments::{LevelFlags, ReadFlags, split_setting};
use crate::console::{self, one_line};
use crate::error::{Error, Result};
use crate::fit::{Presentation, amounts, tables};
use crate::given::GivenLevels;
use crate::program::program;
use crate::r::answers;
use crate::r::request::request;
use crate::text::shell_words;
use crate::truth::Truth;

const MAX_STANDARDS_SHOWN: usize = 24;

/// Sort your own curves into ordered levels, and write a report
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kmodels fit curves.csv --method auto
  kmodels fit plate.xlsx --known standards.csv --blank H11,H12
  kmodels fit plate.xlsx -k 4 --scale log --baseline 0..60 --out plate-levels")]
pub(crate) struct Fit {
    /// Files of curves: text or spreadsheets, or - for standard input
    #[arg(required_unless_present = "from_r", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The number of levels, or a range to choose from
    #[arg(short, long, value_name = "K", default_value = "2..7")]
    k: String,
    /// The clustering method; auto chooses among the ordered ones [default: kmodels, or kmodels-guided with known samples]
    #[arg(long, value_name = "KIND", value_parser = clusterers::kinds())]
    method: Option<String>,
    /// The scale of the levels; log suits a dilution series
    #[arg(long, value_parser = ["linear", "log"], default_value = "linear")]
    scale: String,
    /// Make level 1, and not the last, the one whose curves move most
    #[arg(long)]
    reverse: bool,
    /// Known levels to score the result against: a table of ids and levels, or a plate's grid
    #[arg(long, value_name = "FILE")]
    truth: Option<PathBuf>,
    #[command(flatten)]
    levels: LevelFlags,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR", default_value = "kmodels-fit")]
    out: PathBuf,
    /// Resamples for stability and β's band, or 0 for none [default: 200, or fewer for many curves]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=10_000))]
    resamples: Option<u16>,
    /// Set an option of the method, as in min_size=5
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The seed of random starts and resamples
    #[arg(long, value_name = "S", default_value_t = 2026)]
    seed: u64,
    #[command(flatten)]
    standards: KnownFlags,
    #[command(flatten)]
    preparing: PrepareFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Amounts from known samples")]
struct KnownFlags {
    /// The amounts or levels of some curves: a table of ids and values, or a plate's grid
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,
    /// Their column: in that file, or in the curves' own; `id` finds them in ids such as "CH31 500 nM"
    #[arg(long, value_name = "NAME")]
    known_column: Option<String>,
    /// The scale of the estimates; auto takes log for a dilution series [default: auto]
    #[arg(long, value_name = "auto|linear|log")]
    known_scale: Option<KnownScale>,
}

impl KnownFlags {
    fn are_given(&self) -> bool {
        let is_from_r = request().is_some_and(|request| request.known.is_some());
        self.known.is_some() || self.known_column.is_some() || is_from_r
    }

    fn read(&self, input: &mut Input, order: &[String]) -> Result<Option<Known>> {
        if !self.are_given() {
            return match self.known_scale {
                Some(_) => Err(Error::input(
                    "--known-scale needs known samples; give --known or --known-column",
                )),
                None => Ok(None),
            };
        }
        let flags = GivenLevels {
            file: self.known.clone(),
            column: self.known_column.clone(),
            order: order.to_vec(),
            ..GivenLevels::default()
        };
        let given = request().and_then(|request| request.known.as_ref());
        let mut known = Known::from(input.levels(given.unwrap_or(&flags), true)?);
        known.scale = self.known_scale.unwrap_or_default();
        Ok(Some(known))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Preparing curves")]
struct PrepareFlags {
    /// Subtract each curve's mean over these times
    #[arg(long, value_name = "A..B", allow_hyphen_values = true)]
    baseline: Option<Span>,
    /// Subtract the mean curve of these, as in H11,H12 or 'blank*'
    #[arg(long, value_name = "IDS", value_delimiter = ',')]
    blank: Vec<String>,
    /// Use only these times
    #[arg(long, value_name = "A..B", allow_hyphen_values = true)]
    window: Option<Span>,
    /// Fourier suits curves that repeat over the time range
    #[arg(long, value_parser = ["bspline", "fourier"], default_value = "bspline")]
    basis: String,
    /// The number of basis functions [default: one per time, up to 40]
    #[arg(long, value_name = "N")]
    basis_size: Option<usize>,
    /// The roughness penalty, such as 1e-8 [default: chosen by GCV]
    #[arg(long, value_name = "LAMBDA")]
    smoothing: Option<f64>,
    /// For curves seen on part of the time range: complete them, crop all, or crop if that loses little
    #[arg(long, value_name = "auto|complete|crop", default_value = "auto")]
    partial: Partial,
    /// How much each channel counts: the same, by its own unit, or by a weight each, as in 2,1
    #[arg(long, value_name = "equal|none|LIST", default_value = "equal", value_parser = parse_channel_weights)]
    channel_weights: ChannelWeights,
}

impl PrepareFlags {
    fn preparation(&self) -> Preparation {
        let mut preparation = Preparation::default();
        preparation.baseline = self.baseline;
        preparation.blank.clone_from(&self.blank);
        preparation.window = self.window;
        preparation.basis_size = self.basis_size;
        preparation.smoothing = self.smoothing;
        preparation.partial = self.partial;
        preparation.channel_weights = self.channel_weights.clone();
        if self.basis == "fourier" {
            preparation.basis = BasisKind::Fourier;
        }
        preparation
    }
}

impl Fit {
    pub(crate) fn run(self, arguments: &[OsString]) -> Result {
        let mut options = self.options()?;
        Presentation::refuse_foreign_files(&self.out)?;
        let mut input = Input::read(&self.files, &self.reading)?;
        let truth = self.truth(&mut input)?;
        options.known = self.standards.read(&mut input, self.levels.order())?;
        let mut shown = input.fit(&options)?;
        let words = arguments.iter().skip(1).map(|word| word.to_string_lossy());
        let command = format!("kmodels {}", shell_words(&words.collect::<Vec<_>>()));
        shown.command = request().map_or(Some(command), |request| request.call.clone());
        if let Some(truth) = truth {
            shown.score_input_against(Truth::from(truth))?;
        }
        if request().is_some_and(|request| request.is_transient) {
            shown.write_tables(&self.out)?;
        } else {
            shown.write(&self.out)?;
        }
        if console::is_for_r() {
            let doubts = shown.fit.amounts.iter().filter_map(Amounts::doubt);
            doubts.for_each(console::warning);
            shown.fit.warnings.iter().for_each(console::warning);
            return console::print(answers::of_fit(&shown));
        }
        self.announce(&shown)
    }

    fn truth(&self, input: &mut Input) -> Result<Option<KnownLevels>> {
        if let Some(given) = request().and_then(|request| request.truth.as_ref()) {
            return input.levels(given, false).map(Some);
        }
        let orders_truth = !self.levels.order().is_empty() && !self.standards.are_given();
        let is_asked = self.truth.is_some() || self.levels.has_column() || orders_truth;
        input.truth(self.levels.source(self.truth.as_deref()), is_asked)
    }

    fn options(&self) -> Result<Options> {
        let most = Options::MOST_LEVELS;
        let k_flag = if console::is_for_r() { "k =" } else { "-k" };
        let mut options = Options::default();
        options.k = analysis::parse_k_range(&self.k, most).ok_or_else(|| {
            Error::input(format!(
                "{k_flag} {}: give a number from 2 to {most}, or a range such as 2..7",
                self.k
            ))
        })?;
        options.method = self.method()?;
        options.reverse = self.reverse;
        options.seed = self.seed;
        options.resamples = self.resamples.map(usize::from);
        options.preparation = self.preparing.preparation();
        options.program = program();
        Ok(options)
    }

    fn method(&self) -> Result<Method> {
        let usual = if self.standards.are_given() {
            Method::GUIDED
        } else {
            "kmodels"
        };
        let kind = self.method.as_deref().unwrap_or(usual);
        let checked = |given| {
            Method::new(kind, given)
                .map_err(|cause| Error::input(format!("--method {kind}: {cause}")))
        };
        let mut given = Map::new();
        for change in &self.set {
            let (key, text) = split_setting("--set", change)?;
            given.insert(
                key.to_owned(),
                text.parse().unwrap_or_else(|_| Value::from(text)),
            );
        }
        if self.scale == "log" {
            if !checked(Map::new())?.has_scale() {
                let remedy = if kind == Method::GUIDED {
                    "--known-scale log"
                } else {
                    "--method kmodels"
                };
                return Err(Error::input(format!(
                    "{kind} has no --scale log; use {remedy}"
                )));
            }
            given.insert("scale".into(), "log".into());
        }
        checked(given)
    }

    fn announce(&self, shown: &Presentation) -> Result {
        let mut parts = Vec::new();
        if let Some(found) = &shown.fit.amounts {
            parts.push(format!("{}\n", one_line(&found.calibration.check)));
            parts.extend(
                amounts::for_reading(&shown.fit, true, MAX_STANDARDS_SHOWN)
                    .map(|table| table.plain()),
            );
        }
        parts.push(tables::selection(shown).for_reading().plain());
        parts.push(shown.fit.search.choice.reason.clone());
        parts.extend(shown.fit.findings.iter().map(ToString::to_string));
        parts.push(String::new());
        parts.push(tables::levels(shown).for_reading().plain());
        parts.extend(tables::channels(shown).map(|table| table.plain()));
        parts.extend(tables::cross_table(shown).map(|table| table.plain()));
        parts.extend(tables::agreement_sentences(shown).map(|text| format!("{text}\n")));
        for warning in &shown.fit.warnings {
            parts.push(format!("Warning: {}\n", one_line(warning)));
        }
        let estimates = shown
            .fit
            .amounts
            .as_ref()
            .map(|_| ("Amounts:", "estimates.csv"));
        for (what, name) in [("Report:", "report.html"), ("Levels:", "labels.csv")]
            .into_iter()
            .chain(estimates)
        {
            parts.push(one_line(format!(
                "{what} {}",
                self.out.join(name).display()
            )));
        }
        console::print(parts.join("\n"))
    }
}
