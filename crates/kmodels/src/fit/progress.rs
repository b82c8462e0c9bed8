//! A fit's progress, on standard error if that is a terminal.

use std::time::Duration;

use analysis::{Fit, Options, Progress, Subjects};
use indicatif::{ProgressBar, ProgressStyle};

const TICK: Duration = Duration::from_millis(100);

pub(crate) fn fit_showing_progress(
    subjects: Subjects,
    options: &Options,
) -> Result<Fit, analysis::Error> {
    let bar = ProgressBar::new_spinner().with_message("Smoothing");
    if !bar.is_hidden() {
        bar.enable_steady_tick(TICK);
    }
    let show = |progress| match progress {
        Progress::Started { total } => count(&bar, total, "starts"),
        Progress::Resampled { total } => count(&bar, total, "resamples"),
        _ => bar.set_message("Finding levels"),
    };
    let fit = analysis::fit_subjects_with_progress(subjects, options, &show);
    bar.finish_and_clear();
    fit
}

/// The first of each kind of step starts the bar anew.
fn count(bar: &ProgressBar, total: usize, steps: &'static str) {
    if bar.message() != steps {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg}, {eta} left");
        bar.set_message(steps);
        bar.set_length(total as u64);
        bar.set_style(style.unwrap_or(ProgressStyle::default_bar()));
        bar.reset();
    }
    bar.inc(1);
}
