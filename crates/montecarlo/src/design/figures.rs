//! Figures and tables that are asked for by name: in `[[figures]]`, or on the command line.

use clusterers::{OptionError, Settings};
use serde_json::Value;

use super::axes::find_axis;
use super::config::Config;
use super::entries::MethodEntry;
use super::manifest::Manifest;
use super::metrics;
use super::wording::Wording;
use crate::error::Error;
use crate::metric::Metric;
use crate::notice::Notice;
use crate::values::{Table, as_list, line, optional, plain_text};

const MAX_FIGURES: usize = 100;
const PICTURE_FORMATS: [&str; 3] = ["svg", "png", "pdf"];
const TABLE_FORMATS: [&str; 3] = ["tex", "md", "csv"];

/// What a figure shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FigureKind {
    /// Whichever of boxes, lines and the nested loop first fits a page.
    Best,
    /// Tukey's boxes.
    Boxes,
    /// Means, with their Monte Carlo intervals.
    Lines,
    /// Means, with every scenario along one line.
    Loop,
    /// Mean ranks across the scenarios.
    Ranks,
    /// A row per scenario and a column per method.
    Table,
    /// The share of data sets with each chosen K, beside the true one. It may be a table too.
    ChosenK,
    /// A metric's means against the mean run time.
    Time,
    /// Estimated cluster means, over the true ones.
    Means,
}

/// One figure or table, checked against its study.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FigureEntry {
    /// The file to write.
    pub file: String,
    /// Its ending, in lower case.
    pub format: String,
    /// What it shows.
    pub kind: FigureKind,
    /// The metric.
    pub metric: Metric,
    /// The axis along x, if one was chosen. Any of these may be a swept option of the methods.
    pub x: Option<String>,
    /// The axes that divide the rows of panels.
    pub rows: Vec<String>,
    /// The axes that divide the columns.
    pub columns: Vec<String>,
    /// The positions of the scenarios that it shows.
    pub scenarios: Vec<usize>,
    /// The positions of the methods that it shows.
    pub methods: Vec<usize>,
    /// In millimetres.
    pub width: Option<f64>,
    /// In millimetres.
    pub height: Option<f64>,
    /// The user's own words in it.
    #[doc(hidden)]
    pub wording: Wording,
}

impl FigureEntry {
    /// All of a study on one metric, with nothing else chosen.
    pub fn whole(manifest: &Manifest, metric: Metric) -> Self {
        Self {
            file: String::new(),
            format: String::new(),
            kind: FigureKind::Best,
            metric,
            x: None,
            rows: Vec::new(),
            columns: Vec::new(),
            scenarios: (0..manifest.scenarios.len()).collect(),
            methods: (0..manifest.methods.len()).collect(),
            width: None,
            height: None,
            wording: Wording::usual(manifest),
        }
    }

    /// Whether it is a table, and not a picture.
    pub fn is_table(&self) -> bool {
        self.kind == FigureKind::Table || TABLE_FORMATS.contains(&self.format.as_str())
    }

    /// Reads the keys of a `[[figures]]` table. The error names the key that is at fault.
    pub fn read(manifest: &Manifest, table: Table) -> Result<Self, OptionError> {
        let mut settings = Settings::new(table);
        let file = optional(&mut settings, "out", "a file's name", line)?;
        let file = file.ok_or_else(|| {
            OptionError::new(
                "out",
                "a figure needs `out`, such as out = \"means.pdf\"".into(),
            )
        })?;
        let format = file
            .rsplit_once('.')
            .map_or(String::new(), |(_, ending)| ending.to_lowercase());
        let kind = read_kind(&mut settings, &format)?;
        let metric = read_metric(&mut settings, manifest)?;
        let mut figure = Self {
            file,
            format,
            kind,
            ..Self::whole(manifest, metric)
        };
        figure
            .narrow(manifest, &read_conditions(&mut settings)?)
            .map_err(|cause| OptionError::new("where", cause.to_string()))?;
        figure.read_roles(&mut settings, manifest)?;
        let mut length = |key, least: f64| {
            let must = format!("from {least} to 600 millimetres");
            optional(&mut settings, key, &must, |value| {
                value.as_f64().filter(|mm| (least..=600.0).contains(mm))
            })
        };
        figure.width = length("width", 60.0)?;
        figure.height = length("height", 30.0)?;
        figure.wording = Wording::read(&mut settings, manifest, figure.is_table())?;
        if settings.has("metric") && matches!(kind, FigureKind::ChosenK | FigureKind::Means) {
            let message = "this kind of figure shows no metric; leave it out".to_owned();
            return Err(OptionError::new("metric", message));
        }
        if kind == FigureKind::Means {
            find_metric(manifest, Metric::MeanError.name())?;
        }
        settings.refuse_unknown(&[])?;
        Ok(figure)
    }

    /// A condition is on `method`, on a swept option of the methods, or else on the scenarios.
    fn narrow(
        &mut self,
        manifest: &Manifest,
        conditions: &[(String, String)],
    ) -> Result<(), Error> {
        let is_on_methods = |key: &str| {
            key == "method"
                || (manifest.column_named(key).is_err() && manifest.option_named(key).is_some())
        };
        let (on_methods, on_scenarios): (Vec<_>, Vec<_>) = conditions
            .iter()
            .cloned()
            .partition(|(key, _)| is_on_methods(key));
        self.scenarios = manifest.select(&on_scenarios)?;
        self.methods = manifest.select_methods(&on_methods)?;
        Ok(())
    }

    fn read_roles(
        &mut self,
        settings: &mut Settings,
        manifest: &Manifest,
    ) -> Result<(), OptionError> {
        let mut taken: Vec<String> = Vec::new();
        for key in ["x", "rows", "columns"] {
            let names = |value: &Value| as_list(value).iter().map(line).collect::<Option<Vec<_>>>();
            let mut axes = Vec::new();
            for name in settings.read(key, Vec::new(), "an axis, or a list of them", names)? {
                let axis =
                    find_axis(manifest, &name).map_err(|message| OptionError::new(key, message))?;
                if taken.contains(&axis) {
                    return Err(OptionError::new(
                        key,
                        format!("`{axis}` is placed twice; give it one place"),
                    ));
                }
                taken.push(axis.clone());
                axes.push(axis);
            }
            let has_panels = matches!(
                self.kind,
                FigureKind::Best | FigureKind::Boxes | FigureKind::Lines
            );
            let has_place = has_panels || (key == "x" && self.kind == FigureKind::Loop);
            match key {
                _ if !axes.is_empty() && !has_place => {
                    return Err(OptionError::new(
                        key,
                        format!("`{key}` is for boxes and lines; leave it out"),
                    ));
                }
                "x" if axes.len() > 1 => {
                    return Err(OptionError::new(key, "`x` takes one axis".into()));
                }
                "x" => self.x = axes.pop(),
                "rows" => self.rows = axes,
                _ => self.columns = axes,
            }
        }
        Ok(())
    }
}

fn read_kind(settings: &mut Settings, format: &str) -> Result<FigureKind, OptionError> {
    let kinds = [
        ("auto", FigureKind::Best),
        ("boxes", FigureKind::Boxes),
        ("lines", FigureKind::Lines),
        ("loop", FigureKind::Loop),
        ("ranks", FigureKind::Ranks),
        ("table", FigureKind::Table),
        ("k", FigureKind::ChosenK),
        ("time", FigureKind::Time),
        ("means", FigureKind::Means),
    ];
    let kind = match settings.choice("kind", &kinds)? {
        _ if !settings.has("kind") && TABLE_FORMATS.contains(&format) => FigureKind::Table,
        kind => kind,
    };
    let is_table_of_k = kind == FigureKind::ChosenK && TABLE_FORMATS.contains(&format);
    let [a, b, c] = if kind == FigureKind::Table || is_table_of_k {
        TABLE_FORMATS
    } else {
        PICTURE_FORMATS
    };
    if ![a, b, c].contains(&format) {
        return Err(OptionError::new(
            "out",
            format!("the file's name must end in .{a}, .{b} or .{c}"),
        ));
    }
    Ok(kind)
}

fn read_metric(settings: &mut Settings, manifest: &Manifest) -> Result<Metric, OptionError> {
    let name = settings.read(
        "metric",
        manifest.main_metric().name().to_owned(),
        "a metric's name",
        line,
    )?;
    find_metric(manifest, &name)
}

fn find_metric(manifest: &Manifest, name: &str) -> Result<Metric, OptionError> {
    if let Some(metric) = manifest.metric(name) {
        return Ok(metric);
    }
    let mut returned = manifest.methods.iter().flat_map(MethodEntry::returns);
    if Metric::built_in(name).is_some() || returned.any(|own| own == name) {
        let message = format!(
            "the study has not measured `{name}`; add it to `metrics`, and run `kmodels sim` again"
        );
        return Err(OptionError::new("metric", message));
    }
    metrics::find(
        "metric",
        name,
        &[&manifest.metrics[..], &[Metric::Seconds]].concat(),
    )
}

fn read_conditions(settings: &mut Settings) -> Result<Vec<(String, String)>, OptionError> {
    let table = settings.read(
        "where",
        Table::new(),
        "a table, such as { q = 0.025 }",
        |value| value.as_object().cloned(),
    )?;
    let alternatives = |(key, value): (&String, &Value)| {
        as_list(value)
            .iter()
            .map(|value| (key.clone(), plain_text(value)))
            .collect::<Vec<_>>()
    };
    Ok(table.iter().flat_map(alternatives).collect())
}

impl Manifest {
    /// The figures and tables that the config names, less any that this run's scenarios and methods
    /// cannot give.
    pub fn figures(&self) -> Vec<FigureEntry> {
        let tables = self
            .config
            .get("figures")
            .map_or(&[][..], as_list)
            .iter()
            .filter_map(Value::as_object);
        tables
            .filter_map(|table| FigureEntry::read(self, table.clone()).ok())
            .collect()
    }
}

/// Refuses a mistake before the run. But where the command line has narrowed the study, a figure of
/// what is gone is only passed over.
pub(super) fn check(config: &Config, manifest: &Manifest) -> Result<Vec<Notice>, Error> {
    if config
        .root
        .get("figures")
        .is_none_or(|figures| as_list(figures).is_empty())
    {
        return Ok(Vec::new());
    }
    let tables = config
        .tables("figures")
        .filter(|tables| tables.len() <= MAX_FIGURES);
    let tables = tables.ok_or_else(|| {
        config.fault(
            "figures",
            format!("give each of up to {MAX_FIGURES} figures a [[figures]] table"),
        )
    })?;
    let mut notices = Vec::new();
    let mut names = Vec::new();
    for (path, table) in tables {
        match FigureEntry::read(manifest, table.clone()) {
            Ok(FigureEntry { file, .. }) if is_free(&file, &names) => names.push(file),
            Ok(FigureEntry { file, .. }) => {
                let message = format!(
                    "`{file}` cannot be written to the study's folder; give a plain name that no other file has"
                );
                return Err(config.fault(&format!("{path}.out"), message));
            }
            Err(error)
                if config.is_altered()
                    && ["where", "metric", "x", "rows", "columns", "names"]
                        .contains(&error.key.as_str()) =>
            {
                let reason = format!("This figure is not drawn: {error}.");
                notices.push(Notice::WithoutEffect {
                    place: config.place(&path),
                    reason,
                });
            }
            Err(error) => return Err(config.placing(&path)(error)),
        }
    }
    Ok(notices)
}

fn is_free(file: &str, earlier: &[String]) -> bool {
    let stem = file.rsplit_once('.').unwrap_or_default().0.to_lowercase();
    let usual = [
        "replicates",
        "summary",
        "differences",
        "timings",
        "messages",
        "boxplots",
        "examples",
        "check",
    ];
    let is_plain = !stem.is_empty() && !stem.starts_with('.') && !stem.contains(['/', '\\', ':']);
    is_plain
        && !usual.contains(&stem.as_str())
        && !earlier.iter().any(|other| other.eq_ignore_ascii_case(file))
}
