//! The tables of a fit. Each is built once, and formatted for a file or for reading.

use analysis::FittedChannel;
use analysis::words::{format_number, significant};
use clusterers::scores::Accuracy;
use report::Table;

use super::presentation::Presentation;
use crate::text::fixed;
use crate::truth::Truth;

/// channels.csv has them all.
const MAX_CHANNELS: usize = 20;

/// Columns of numbers. NaN is a cell with no value.
pub(crate) struct Numbers {
    caption: &'static str,
    pub(super) header: Vec<&'static str>,
    pub(super) rows: Vec<Vec<f64>>,
}

impl Numbers {
    /// Leaves out the columns that have no value at all.
    pub(crate) fn for_reading(&self) -> Table {
        let has_values = |&column: &usize| self.rows.iter().any(|row| !row[column].is_nan());
        let columns: Vec<_> = (0..self.header.len()).filter(has_values).collect();
        let heading = |&column: &usize| {
            self.header[column]
                .replace("bss_wss", "BSS/WSS")
                .replace('_', " ")
        };
        let cells = |row: &Vec<f64>| {
            columns
                .iter()
                .map(|&column| cell(self.header[column], row[column]))
                .collect()
        };
        Table {
            caption: self.caption.into(),
            header: columns.iter().map(heading).collect(),
            rows: self.rows.iter().map(cells).collect(),
        }
    }
}

fn cell(column: &str, value: f64) -> String {
    match column {
        "level" | "curves" | "k" | "smallest_level" => format_number(value),
        "chosen" => if value == 1.0 { "yes" } else { "" }.to_owned(),
        "amplitude" | "score_from" | "score_to" | "amount_from" | "amount_to" => significant(value),
        "separation" | "bss_wss" => fixed(value, 1),
        _ => fixed(value, 3),
    }
}

pub(crate) fn levels(shown: &Presentation) -> Numbers {
    let levels = shown.fit.levels();
    let stability = shown.fit.stability.as_ref();
    let row = |level: usize| {
        let size = levels.members(level).count() as f64;
        let mean = |values: &[f64]| levels.mean_over(level, values);
        let cut = |index: Option<usize>| {
            index
                .and_then(|i| levels.cuts().get(i).copied())
                .unwrap_or(f64::NAN)
        };
        let cuts = [cut(level.checked_sub(1)), cut(Some(level))];
        let mut row = vec![
            (level + 1) as f64,
            size,
            levels
                .effect
                .map_or(f64::NAN, |effect| effect.amplitudes[level]),
            cuts[0],
            cuts[1],
            mean(&shown.fit.search.chosen().silhouettes),
            stability.map_or(f64::NAN, |stability| mean(stability.shares())),
        ];
        row.extend(shown.guiding().into_iter().flat_map(|calibration| {
            match shown.fit.options.reverse {
                true => [-cuts[1], -cuts[0]].map(|cut| calibration.amount(cut)),
                false => cuts.map(|cut| calibration.amount(cut)),
            }
        }));
        row
    };
    let mut header = vec![
        "level",
        "curves",
        "amplitude",
        "score_from",
        "score_to",
        "silhouette",
        "stability",
    ];
    if shown.guiding().is_some() {
        header.extend(["amount_from", "amount_to"]);
    }
    Numbers {
        caption: "Levels",
        header,
        rows: (0..levels.k).map(row).collect(),
    }
}

/// How much each channel contributes, if there are several. Those that matter most come first.
pub(crate) fn channels(shown: &Presentation) -> Option<Table> {
    let mut channels: Vec<_> = shown.fit.channels.iter().collect();
    channels.sort_by(|a, b| b.level_share.total_cmp(&a.level_share));
    let percent = |share: f64| format!("{}%", fixed(100.0 * share, 0));
    let row = |own: &&FittedChannel| {
        vec![
            format!("{:.60}", own.name),
            percent(own.level_share),
            percent(own.variance_share),
        ]
    };
    (channels.len() > 1).then(|| Table {
        caption: "Each channel's share of the variance".into(),
        header: ["channel", "between levels", "in all"]
            .map(String::from)
            .into(),
        rows: channels.iter().take(MAX_CHANNELS).map(row).collect(),
    })
}

pub(crate) fn selection(shown: &Presentation) -> Numbers {
    let mut header = vec![
        "k",
        "silhouette",
        "bss_wss",
        "separation",
        "smallest_level",
        "chosen",
    ];
    if shown.agreement().is_some() {
        header.extend(AGREEMENT_NAMES);
    }
    let row = |(index, candidate): (usize, &clusterers::Candidate)| {
        let own = [
            candidate.clustering.k as f64,
            candidate.silhouette,
            shown.fit.bss_wss[index],
            candidate.separation.unwrap_or(f64::NAN),
            candidate.clustering.sizes().into_iter().min().unwrap_or(0) as f64,
            f64::from(index == shown.fit.search.choice.index),
        ];
        let all = own
            .into_iter()
            .chain(shown.accuracy(index).into_iter().flat_map(agreement_scores));
        all.map(|value| if value.is_finite() { value } else { f64::NAN })
            .collect()
    };
    Numbers {
        caption: "Each K",
        header,
        rows: shown
            .fit
            .search
            .candidates
            .iter()
            .enumerate()
            .map(row)
            .collect(),
    }
}

const AGREEMENT_NAMES: [&str; 3] = ["correlation", "permuted_correlation", "ari"];

fn agreement_scores((truth, accuracy): (&Truth, &Accuracy)) -> [f64; 3] {
    let [own, permuted] = truth.correlations(accuracy);
    [own, permuted, accuracy.ari()]
}

/// The chosen levels' scores, if the truth was given.
pub(crate) fn agreement_sentences(shown: &Presentation) -> Option<String> {
    let (truth, accuracy) = shown.accuracy(shown.fit.search.choice.index)?;
    let [own, permuted, ari] = agreement_scores((truth, accuracy)).map(|score| fixed(score, 3));
    let mut text = if truth.is_ordered() {
        format!(
            "Against the truth: correlation {own}, permuted correlation {permuted}, adjusted Rand index {ari}."
        )
    } else {
        format!("Against the truth, whose levels have no order: adjusted Rand index {ari}.")
    };
    if let Some(cause) = truth.limit_met(accuracy) {
        text += &format!(" One is missing, as {cause}.");
    }
    if accuracy.unassigned() > 0.0 {
        text += " Curves that got no level count as unassigned.";
    }
    Some(text)
}

/// Curves by true and by estimated level, unless the truth has too many levels to list.
pub(crate) fn cross_table(shown: &Presentation) -> Option<Table> {
    let (truth, accuracy) = shown.accuracy(shown.fit.search.choice.index)?;
    let agreement = accuracy.of_assigned()?;
    let estimated = agreement
        .estimated_levels()
        .iter()
        .map(|level| format!("level {level}"));
    let row = |(level, counts): (&f64, &Vec<usize>)| {
        [truth.name(*level)]
            .into_iter()
            .chain(counts.iter().map(usize::to_string))
            .collect()
    };
    (agreement.true_levels().len() <= 100).then(|| Table {
        caption: "Curves by true and estimated level".into(),
        header: ["true level".to_owned()]
            .into_iter()
            .chain(estimated)
            .collect(),
        rows: agreement
            .true_levels()
            .iter()
            .zip(agreement.counts())
            .map(row)
            .collect(),
    })
}

/// The curves with the least stable levels, or without resampling the lowest silhouettes.
pub(super) fn least_certain(shown: &Presentation, most: usize) -> Table {
    let levels = shown.fit.levels();
    let silhouettes = &shown.fit.search.chosen().silhouettes;
    let stability = |curve: usize| shown.stability(curve);
    let mut order: Vec<usize> = (0..silhouettes.len()).collect();
    order.sort_by(|&a, &b| {
        stability(a)
            .total_cmp(&stability(b))
            .then(silhouettes[a].total_cmp(&silhouettes[b]))
    });
    let row = |&curve: &usize| {
        let id = format!("{:.80}", shown.fit.ids[curve]);
        let level = levels.labels[curve] + 1;
        let score = significant(levels.scores[curve]);
        vec![
            id,
            level.to_string(),
            score,
            fixed(silhouettes[curve], 2),
            fixed(stability(curve), 2),
        ]
    };
    Table {
        caption: "The least certain curves".into(),
        header: ["id", "level", "score", "silhouette", "stability"]
            .map(String::from)
            .into(),
        rows: order.iter().take(most).map(row).collect(),
    }
}
