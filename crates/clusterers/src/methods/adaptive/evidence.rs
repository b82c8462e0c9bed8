//! Whether the levels along a direction that was searched for are really there.
//!
//! A low W/T is not enough: it also rewards splitting off outliers or a batch, and a search over
//! many directions finds a low value in anything. Nothing here sees true labels.

use std::f64::consts::PI;

use fda_core::dot;

use super::search::Projection;
use crate::adaptation::Adaptation;
use crate::kernels::Points;

/// The price of each further component, in units of log n on the scale of n·log(W/T). It is above
/// BIC's 1 because the labels are fitted along with the direction.
const COMPONENT_PRICE: f64 = 5.0;
/// The chance of accepting levels in evenly spread scores, in each dimension searched.
const FALSE_ALARM_RATE: f64 = 0.01;
pub(crate) const SMALLEST_LEVEL: usize = 5;
/// The share of the differences between level means that may lie off one line.
const MAX_OFF_LINE: f64 = 0.05;
/// A direction whose scores correlate this well with the first component's only sharpens it.
const SHARPENING_CORRELATION: f64 = 0.9;

/// The test of whether there is a gap between every two neighbouring levels.
struct Test {
    evidence: f64,
    needed: f64,
}

impl Test {
    fn new(found: &Projection, design_effect: f64) -> Self {
        Self::of_levels(
            &found.sizes,
            &found.separations,
            found.direction.len(),
            design_effect,
        )
    }

    /// Of all scores without gaps, evenly spread ones look most like levels: cut anywhere, they
    /// have a separation of √12. The statistic is the mean log of the separations over that.
    fn of_levels(
        sizes: &[usize],
        separations: &[f64],
        components: usize,
        design_effect: f64,
    ) -> Self {
        // Under even spread, a level of m curves adds 1/(12m) to the variance of a log gap, and
        // 1/(20m) to that of a log standard deviation pooled with its neighbour's.
        let variance = |level: usize, gaps: f64, spreads: f64| {
            design_effect * (gaps / 12.0 + spreads * spreads / 20.0) / sizes[level] as f64
        };
        let pairs = separations.len();
        let excess = |pair: usize| (separations[pair].min(1e4) / 12f64.sqrt()).ln();

        // No pair counts for more than the weakest could be, so one wide gap, as between two
        // batches, cannot vouch for the other cuts.
        let at_best = |pair| {
            excess(pair) + 2.0 * (variance(pair, 1.0, 1.0) + variance(pair + 1, 1.0, 1.0)).sqrt()
        };
        let cap = (0..pairs).map(at_best).fold(f64::INFINITY, f64::min);
        let total: f64 = (0..pairs).map(|pair| excess(pair).min(cap)).sum();
        // An inner level's mean widens one gap as it narrows the other.
        let ends = variance(0, 1.0, 1.0) + variance(pairs, 1.0, 1.0);
        let inner: f64 = (1..pairs).map(|level| variance(level, 0.0, 2.0)).sum();
        let error = (ends + inner).sqrt();

        // Turning by 1/k gives other levels, so each added component multiplies the directions
        // tried by about πk. The threshold is the normal quantile with Bonferroni's correction.
        let log_directions = (components - 1) as f64 * (PI * (pairs + 1) as f64).ln();
        let log_odds = log_directions - FALSE_ALARM_RATE.ln();
        Self {
            evidence: total / error,
            needed: (2.0 * log_odds - (4.0 * PI * log_odds).ln()).sqrt(),
        }
    }

    fn passes(&self) -> bool {
        self.evidence >= self.needed
    }
}

/// The evidence, in standard errors, for a gap between every two of some levels.
pub(crate) fn evidence_of_gaps(sizes: &[usize], separations: &[f64]) -> f64 {
    Test::of_levels(sizes, separations, 1, 1.0).evidence
}

/// How far the level means stray from one line, as the model says that they do only by chance.
struct Strays {
    /// How many curves are worth one independent curve. Technical replicates make the means stray
    /// more, and chance levels likelier; as in quasi-likelihood, an excess χ² divides the sample.
    design_effect: f64,
    /// Whether they stray so far in L² that the groups have no one order. Tight groups that differ
    /// in several ways, as in timing, can be put in any order by some direction.
    is_bent: bool,
}

impl Strays {
    fn new(whitened: &Points, variances: &[f64], found: &Projection) -> Self {
        let centres = whitened.cluster_centres(&found.labels, &found.sizes);
        let levels = || centres.chunks_exact(whitened.dimension()).zip(&found.sizes);
        let sum = |term: &dyn Fn(&[f64]) -> f64| {
            levels()
                .map(|(c, &size)| size as f64 * term(c))
                .sum::<f64>()
        };
        let score = |centre: &[f64]| dot(centre, &found.direction);
        let score_squares = sum(&|centre| score(centre).powi(2));

        let spare_levels = (found.sizes.len() - 2) as f64;
        let mut chi_square = 0.0;
        let mut between = 0.0;
        let mut beyond_chance = 0.0;
        for (j, variance) in variances[..whitened.dimension()].iter().enumerate() {
            let squares = sum(&|centre| centre[j] * centre[j]);
            let off_line =
                squares - sum(&|centre| centre[j] * score(centre)).powi(2) / score_squares;
            let by_chance = spare_levels * (1.0 - squares / whitened.count() as f64);
            chi_square += off_line;
            between += variance * squares;
            beyond_chance += variance * (off_line - 3.0 * by_chance);
        }
        let freedom = ((whitened.dimension() - 1) as f64 * spare_levels).max(1.0);
        let excessive = chi_square > freedom + 4.0 * (2.0 * freedom).sqrt();
        Self {
            design_effect: if excessive { chi_square / freedom } else { 1.0 },
            is_bent: excessive && beyond_chance > MAX_OFF_LINE * between,
        }
    }
}

/// Takes the best-priced projection to which there is no objection. The first is the first
/// component's.
pub(super) fn weigh<'a>(
    whitened: &Points,
    variances: &[f64],
    projections: &'a [Projection],
) -> (Adaptation, Option<&'a Projection>) {
    let first = &projections[0];
    let count = whitened.count() as f64;
    let price = |found: &Projection| {
        count * found.within.ln()
            + COMPONENT_PRICE * (found.direction.len() - 1) as f64 * count.ln()
    };
    let strays = |found: &Projection| Strays::new(whitened, variances, found);
    let test = |found: &Projection| Test::new(found, strays(found).design_effect);
    // Two means always lie on a line, so nothing tells two levels from two batches, and any sign
    // of a gap in the first component is reason enough to stay.
    let first_has_levels =
        Test::new(first, 1.0).passes() || (first.sizes.len() == 2 && test(first).evidence > 0.0);
    let objection = |found: &Projection| {
        let k = found.sizes.len();
        let least = SMALLEST_LEVEL.max(found.direction.len() + 1);
        if price(found) >= price(first) {
            Some("no other direction separates the levels enough better".to_owned())
        } else if found.sizes.iter().any(|&size| size < least) {
            Some("the best other direction only splits off a few curves".to_owned())
        } else if !test(found).passes() {
            Some(format!(
                "the best other direction does not show {k} real levels"
            ))
        } else if strays(found).is_bent {
            Some("the groups along the best other direction do not lie along one effect".to_owned())
        } else if first_has_levels && found.direction[0].abs() < SHARPENING_CORRELATION {
            Some(format!(
                "it shows {k} levels of its own, though another direction has tighter ones"
            ))
        } else {
            None
        }
    };

    let mut ranked: Vec<&Projection> = projections[1..].iter().collect();
    ranked.sort_by(|a, b| price(a).total_cmp(&price(b)));
    let accepted = ranked
        .iter()
        .copied()
        .find(|found| objection(found).is_none());
    let shown = accepted.or(ranked.first().copied()).unwrap_or(first);
    let Test { evidence, needed } = test(shown);
    let reason = match objection(shown) {
        _ if ranked.is_empty() => {
            "Kept the first principal component: there is too little data to search.".into()
        }
        Some(objection) => format!("Kept the first principal component: {objection}."),
        None => format!(
            "Left the first principal component for a mix of {} components, which leaves {:.1}% of \
             the scores' variance within levels in place of {:.1}%. The evidence for {} real levels \
             is {evidence:.1} standard errors, where {needed:.1} are needed.",
            shown.direction.len(),
            100.0 * shown.within,
            100.0 * first.within,
            shown.sizes.len(),
        ),
    };
    let adaptation = Adaptation {
        left_first_component: accepted.is_some(),
        components: shown.direction.len(),
        first_component_within: first.within,
        within: shown.within,
        evidence,
        evidence_needed: needed,
        reason,
    };
    (adaptation, accepted)
}
