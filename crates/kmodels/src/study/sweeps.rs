//! Lays a study's rows out as axes and series, for any chart.

use montecarlo::{FigureEntry, Manifest, MethodEntry};
use report::{Series, Sweep};

use super::phrasing::Phrasing;

/// The scenarios and methods of a figure. A swept option of the methods is an axis where the
/// figure gives it a place, and otherwise makes a series of each value.
pub(super) struct Arrangement<'a> {
    manifest: &'a Manifest,
    figure: &'a FigureEntry,
    pub(super) phrasing: Phrasing<'a>,
    /// The scenarios' axes that are shown, with each scenario's values on them.
    axes: Vec<String>,
    coordinates: Vec<Vec<String>>,
    /// The options that are axes, with their values.
    options: Vec<(&'a str, Vec<&'a str>)>,
    /// For each series, its methods: one for each combination of those options that it has.
    series: Vec<Vec<usize>>,
}

impl<'a> Arrangement<'a> {
    pub(super) fn new(manifest: &'a Manifest, figure: &'a FigureEntry) -> Self {
        let placed = figure.x.iter().chain(&figure.rows).chain(&figure.columns);
        let study_axes = manifest.axes();
        let mut options = Vec::new();
        let mut placed_columns = Vec::new();
        for name in placed {
            match option_values(manifest, &figure.methods, name) {
                values if values.is_empty() || study_axes.contains(name) => {
                    placed_columns.push(name.clone())
                }
                values => options.push((name.as_str(), values)),
            }
        }
        let (axes, coordinates) = shown_axes(
            manifest,
            &figure.scenarios,
            &placed_columns,
            options.is_empty(),
        );

        let mut arrangement = Self {
            manifest,
            figure,
            phrasing: Phrasing::new(manifest, figure),
            axes,
            coordinates,
            options,
            series: Vec::new(),
        };
        for &method in &figure.methods {
            let identity = |method| arrangement.identity(method);
            match arrangement
                .series
                .iter()
                .position(|known| identity(known[0]) == identity(method))
            {
                Some(series) => arrangement.series[series].push(method),
                None => arrangement.series.push(vec![method]),
            }
        }
        arrangement
    }

    /// A method's table, and its swept options that are no axes here.
    fn identity(&self, method: usize) -> (&'a str, Vec<(&'a str, &'a str)>) {
        let entry = &self.manifest.methods[method];
        let mut swept = entry.swept();
        swept.retain(|(key, _)| self.options.iter().all(|(axis, _)| axis != key));
        (entry.family(), swept)
    }

    /// `cell` gives the result of a scenario and a method.
    pub(super) fn sweep<T>(
        &self,
        measure: &str,
        is_logarithmic: bool,
        cell: impl Fn(usize, usize) -> Option<T>,
    ) -> Sweep<T> {
        let mut names: Vec<&str> = self.axes.iter().map(String::as_str).collect();
        names.extend(self.options.iter().map(|(name, _)| name));
        // The last axis changes fastest in a nested loop.
        let mut order: Vec<usize> = (0..names.len()).collect();
        order.sort_by_key(|&axis| self.figure.x.as_deref() == Some(names[axis]));

        let phrasing = &self.phrasing;
        let frame = phrasing.frame(&self.title(), "", "");
        let mut sweep = Sweep::new(
            measure,
            order.iter().map(|&axis| phrasing.axis(names[axis])),
            self.styles(),
        )
        .title(frame.title)
        .x_title(Some(frame.x_label).filter(|title| !title.is_empty()));
        if is_logarithmic {
            sweep = sweep.of_logarithms();
        }
        for (&scenario, coordinates) in self.figure.scenarios.iter().zip(&self.coordinates) {
            for chosen in self.combinations() {
                let values: Vec<&str> = coordinates
                    .iter()
                    .map(String::as_str)
                    .chain(chosen.iter().copied())
                    .collect();
                let result = |methods: &Vec<usize>| {
                    cell(
                        scenario,
                        *methods.iter().find(|&&method| self.has(method, &chosen))?,
                    )
                };
                sweep.add(
                    order
                        .iter()
                        .map(|&axis| phrasing.value(names[axis], values[axis])),
                    self.series.iter().map(result),
                );
            }
        }
        sweep
    }

    pub(super) fn has_axis(&self, name: &str) -> bool {
        self.axes.iter().any(|axis| axis == name)
    }

    fn combinations(&self) -> Vec<Vec<&'a str>> {
        self.options
            .iter()
            .fold(vec![Vec::new()], |known, (_, values)| {
                known
                    .iter()
                    .flat_map(|known| values.iter().map(|&value| [known, &[value][..]].concat()))
                    .collect()
            })
    }

    /// A method that lacks an option is the same at each of its values.
    fn has(&self, method: usize, chosen: &[&str]) -> bool {
        let swept = self.manifest.methods[method].swept();
        let fits = |((axis, _), value): (&(&str, _), &&str)| {
            swept.iter().all(|(key, own)| key != axis || own == value)
        };
        self.options.iter().zip(chosen).all(fits)
    }

    /// The variants of one table share its hue, from light to dark.
    pub(super) fn styles(&self) -> Vec<Series> {
        let identities: Vec<_> = self
            .series
            .iter()
            .map(|methods| (methods[0], self.identity(methods[0])))
            .collect();
        let mut styles = Vec::new();
        for family in identities.chunk_by(|(_, a), (_, b)| a.0 == b.0) {
            let (method, (_, swept)) = &family[0];
            let entry = &self.manifest.methods[*method];
            let hue = hue_of(self.manifest, entry);
            let label = self.phrasing.plain(entry.family_label());
            let keys: Vec<_> = swept
                .iter()
                .map(|(key, _)| self.phrasing.axis(key))
                .collect();
            let values = |swept: &[(&str, &str)]| {
                swept
                    .iter()
                    .map(|(key, value)| self.phrasing.value(key, value))
                    .collect::<Vec<_>>()
                    .join(", ")
            };
            match family {
                [_] if swept.is_empty() => styles.push(Series::new(label, hue)),
                [_] => styles.push(Series::new(self.phrasing.method(*method), hue)),
                _ => {
                    let name = format!("{label}, {}", keys.join(", "));
                    styles.extend(Series::ramp(
                        &name,
                        hue,
                        family.iter().map(|(_, (_, swept))| values(swept)),
                    ));
                }
            }
        }
        styles
    }

    /// The values on which all the scenarios shown agree, and the study's others do not.
    pub(super) fn title(&self) -> String {
        let first = self
            .manifest
            .coordinates()
            .swap_remove(self.figure.scenarios[0]);
        let is_narrowed = self.figure.scenarios.len() < self.manifest.scenarios.len();
        let fixed = first
            .iter()
            .filter(|(axis, value)| is_narrowed && !value.is_empty() && !self.has_axis(axis));
        self.phrasing
            .settings(fixed.map(|(axis, value)| (axis, value)))
    }
}

/// A method's colour follows from its table's place in the study, whatever a figure leaves out.
pub(super) fn hue_of(manifest: &Manifest, entry: &MethodEntry) -> usize {
    let families = manifest.methods.chunk_by(|a, b| a.family() == b.family());
    families
        .take_while(|family| family[0].family() != entry.family())
        .count()
}

fn option_values<'a>(manifest: &'a Manifest, methods: &[usize], option: &str) -> Vec<&'a str> {
    let mut values = Vec::new();
    for (key, value) in methods
        .iter()
        .flat_map(|&method| manifest.methods[method].swept())
    {
        if key == option && !values.contains(&value) {
            values.push(value);
        }
    }
    values
}

/// The axes on which some scenarios differ or that have been placed, and their values on them.
pub(super) fn shown_axes(
    manifest: &Manifest,
    scenarios: &[usize],
    placed: &[String],
    needs_one: bool,
) -> (Vec<String>, Vec<Vec<String>>) {
    let all = manifest.coordinates();
    let value =
        |scenario: usize, axis: &String| match all[scenario].iter().find(|(key, _)| key == axis) {
            Some((_, value)) => value.clone(),
            None => manifest.scenarios[scenario].value(axis),
        };
    let varies = |axis: &String| {
        scenarios
            .iter()
            .any(|&scenario| value(scenario, axis) != value(scenarios[0], axis))
    };
    let mut axes: Vec<String> = manifest
        .axes()
        .into_iter()
        .filter(|axis| varies(axis) && !placed.contains(axis))
        .collect();
    axes.extend_from_slice(placed);
    if axes.is_empty() && needs_one {
        let applies = all[scenarios[0]]
            .iter()
            .find(|(_, value)| !value.is_empty());
        axes.extend(applies.map(|(axis, _)| axis.clone()));
    }
    let values = scenarios
        .iter()
        .map(|&scenario| axes.iter().map(|axis| value(scenario, axis)).collect());
    let values = values.collect();
    (axes, values)
}
