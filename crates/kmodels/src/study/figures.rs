//! A study's charts of one metric.

use analysis::words::{counted, significant};
use montecarlo::{
    Comparison, FigureEntry, FigureKind, Manifest, Metric, Ranking, Results, Whiskers,
};
use report::{Chart, Estimate, Figure, NestedLoop, Panels, Ranks, Series, Size, Sweep, TukeyBox};

use super::choices::Choices;
use super::phrasing::Phrasing;
use super::sweeps::{Arrangement, hue_of};
use super::{caveats, mean_curves, trade_off};
use crate::error::{Error, Result};
use crate::text::listed;

/// More would fit a page, but too small to read.
const MAX_BOXES: usize = 300;

/// A chart, and what a reader must know of how it is drawn.
pub(crate) struct Plot {
    pub(crate) chart: Chart,
    pub(crate) figure: Figure,
    pub(crate) caption: String,
}

/// The figure that a study gets unasked. A sweep of one option alone has that along x.
pub(super) fn usual(manifest: &Manifest, metric: Metric) -> FigureEntry {
    let mut entry = FigureEntry::whole(manifest, metric);
    let swept = manifest
        .methods
        .iter()
        .flat_map(|method| method.swept())
        .next();
    entry.x = swept
        .filter(|_| manifest.scenarios.len() == 1)
        .map(|(option, _)| option.to_owned());
    entry
}

pub(super) fn size(entry: &FigureEntry) -> Result<Size> {
    let wide = entry.width.map_or(Ok(Size::default()), Size::wide)?;
    Ok(entry.height.map_or(Ok(wide), |height| wide.tall(height))?)
}

pub(crate) fn plot(results: &Results, entry: &FigureEntry) -> Result<Plot> {
    if entry.kind != FigureKind::Best {
        return plot_as(results, entry, entry.kind);
    }
    let has_panels = !entry.rows.is_empty() || !entry.columns.is_empty();
    // One replicate makes no box.
    let is_single = results
        .manifest()
        .scenarios
        .iter()
        .all(|scenario| scenario.replicates == 1);
    let are_few = entry.scenarios.len() * entry.methods.len() <= MAX_BOXES;
    if !is_single
        && are_few
        && let Some(boxes) =
            Some(plot_as(results, entry, FigureKind::Boxes)?).filter(|plot| plot.figure.fits())
    {
        return Ok(boxes);
    }
    let lines = plot_as(results, entry, FigureKind::Lines)?;
    if lines.figure.fits() || has_panels {
        Ok(lines)
    } else {
        plot_as(results, entry, FigureKind::Loop)
    }
}

fn plot_as(results: &Results, entry: &FigureEntry, kind: FigureKind) -> Result<Plot> {
    let metric = entry.metric;
    let arrangement = Arrangement::new(results.manifest(), entry);
    let phrasing = Phrasing::new(results.manifest(), entry);
    let failed = caveats::failed_rows(results, entry);
    // Run times differ by orders of magnitude.
    let is_logarithmic = metric == Metric::Seconds;
    let scaled = |value: f64| if is_logarithmic { value.log10() } else { value };
    let scale = if is_logarithmic { " (log scale)" } else { "" };
    let label = phrasing
        .frame("", "", &format!("{}{scale}", metric.label()))
        .y_label
        + &caveats::without_failed(results, entry);
    let means = || {
        arrangement.sweep(&label, is_logarithmic, |scenario, method| {
            let summary = results.summary(scenario, method, metric);
            let (low, high) = summary.interval();
            let (least, greatest) = metric.bounds();
            let within = |end: f64| scaled(end.clamp(least, greatest));
            Some(Estimate::new(scaled(summary.mean)).within(within(low), within(high)))
        })
    };
    let (chart, mut caption): (Chart, String) = match kind {
        FigureKind::Lines => (
            panels(means(), entry, &arrangement)?.into(),
            "Means, with their 95% Monte Carlo intervals.".into(),
        ),
        FigureKind::Loop => (
            NestedLoop::new(means()).into(),
            "Means, with one step for each scenario. The steps below them give the scenario's values.".into(),
        ),
        FigureKind::Ranks => ranks(results, entry)?,
        FigureKind::ChosenK => (
            Choices::new(results, entry)?.chart(),
            "How often each number of clusters was chosen.".into(),
        ),
        FigureKind::Time => (
            trade_off::chart(results, entry),
            "Means with their 95% Monte Carlo intervals, against the mean run time.".into(),
        ),
        FigureKind::Means => (
            mean_curves::chart(results, entry)?,
            "The estimated means of up to 20 data sets, coloured by the true mean that they are matched with.".into(),
        ),
        _ => {
            let boxes = arrangement.sweep(&label, is_logarithmic, |scenario, method| {
                Some(tukey_box(results.whiskers(scenario, method, metric)?, scaled))
            });
            let caption = "Boxes span the quartiles, whiskers reach the last value within 1.5 times \
                           their distance, and dots are the values beyond.";
            (panels(boxes, entry, &arrangement)?.into(), caption.into())
        }
    };
    if let Some(own) = &entry.wording.caption {
        caption = phrasing.plain(own);
    }
    if !failed.is_empty() {
        let counts = failed
            .iter()
            .map(|&(method, count)| format!("{count} of {}", phrasing.method(method)));
        caption += &format!(" Failed rows are left out: {}.", listed(counts));
    }
    Ok(Plot {
        figure: Figure::new(chart.clone(), size(entry)?),
        chart,
        caption,
    })
}

/// Unless something else is asked for, q goes along x.
fn panels<T>(
    sweep: Sweep<T>,
    entry: &FigureEntry,
    arrangement: &Arrangement<'_>,
) -> Result<Panels<T>> {
    let q_is_free = arrangement.has_axis("q")
        && !arrangement.has_axis("name")
        && !entry
            .rows
            .iter()
            .chain(&entry.columns)
            .any(|axis| axis == "q");
    let named = |axis: &str| arrangement.phrasing.axis(axis);
    let mut panels = Panels::new(sweep);
    if let Some(axis) = entry.x.as_deref().or(q_is_free.then_some("q")) {
        panels = panels.x(&named(axis)).map_err(Error::input)?;
    }
    for axis in &entry.rows {
        panels = panels.rows(&named(axis)).map_err(Error::input)?;
    }
    for axis in &entry.columns {
        panels = panels.columns(&named(axis)).map_err(Error::input)?;
    }
    Ok(panels)
}

fn ranks(results: &Results, entry: &FigureEntry) -> Result<(Chart, String)> {
    let manifest = results.manifest();
    let phrasing = Phrasing::new(manifest, entry);
    let name = entry.metric.name();
    let ranking = results
        .ranking(&entry.scenarios, &entry.methods, entry.metric)
        .ok_or_else(|| {
            Error::input(match entry.metric.direction() {
                None => format!(
                    "{name} has no better and worse, so it cannot be ranked; choose another metric"
                ),
                Some(_) => format!(
                    "ranks need two methods, and two scenarios in which each has a value of {name}"
                ),
            })
        })?;
    let style = |&method: &usize| {
        Series::new(
            phrasing.method(method),
            hue_of(manifest, &manifest.methods[method]),
        )
    };
    let label = format!(
        "Mean rank by {name} in {} scenarios (1 is best)",
        ranking.scenarios
    );
    let mut chart = Ranks::new(
        phrasing.frame("", &label, "").x_label,
        entry
            .methods
            .iter()
            .map(style)
            .zip(ranking.mean_ranks.iter().copied()),
    );
    for group in &ranking.groups {
        chart = chart.group(group.iter().copied());
    }
    let caption = ranks_caption(&ranking, entry.scenarios.len());
    Ok((
        chart
            .critical_difference(ranking.critical_difference)
            .into(),
        caption,
    ))
}

fn ranks_caption(ranking: &Ranking, scenarios: usize) -> String {
    let left_out = match scenarios - ranking.scenarios {
        0 => String::new(),
        count => format!(" {count} scenarios, in which some method has no value, are left out."),
    };
    format!(
        "Friedman's test gives χ² = {:.3} with {} of freedom, p = {}. A bar joins methods \
         that cannot be told apart at 5%; Nemenyi's critical difference is {:.3}.{left_out}",
        ranking.statistic,
        counted(ranking.mean_ranks.len() - 1, "degree"),
        significant(ranking.p_value),
        ranking.critical_difference,
    )
}

/// For each method, the baseline's boxes beside the new ones.
pub(crate) fn side_by_side(new: &Results, baseline: &Results, comparison: &Comparison) -> Figure {
    let manifest = baseline.manifest();
    let metric = comparison.metric;
    let axes = manifest.axes().into_iter().chain(["method".to_owned()]);
    let mut sweep = Sweep::new(
        metric.label(),
        axes,
        [Series::new("baseline", 0), Series::new("new", 1)],
    );
    let coordinates = manifest.coordinates();
    for (scenario, method) in baseline.cells() {
        let values = coordinates[scenario]
            .iter()
            .map(|(_, value)| value)
            .chain([&manifest.methods[method].name]);
        let cell = comparison.scenarios[scenario].zip(comparison.methods[method]);
        let boxes = [
            baseline.whiskers(scenario, method, metric),
            cell.and_then(|(scenario, method)| new.whiskers(scenario, method, metric)),
        ];
        sweep.add(
            values,
            boxes.map(|found| found.map(|found| tukey_box(found, |value| value))),
        );
    }
    Figure::new(Panels::new(sweep), Size::default())
}

fn tukey_box(whiskers: Whiskers, scaled: impl Fn(f64) -> f64) -> TukeyBox {
    let [low, q1, median, q3, high] = whiskers.marks.map(&scaled);
    TukeyBox {
        low,
        q1,
        median,
        q3,
        high,
        outliers: whiskers.outliers.into_iter().map(scaled).collect(),
    }
}
