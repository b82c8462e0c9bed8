use crate::clusterer::Clusterer;
use crate::clustering::Clustering;
use crate::dataset::{Dataset, MOST_EXACT_CURVES};
use crate::error::FitError;
use crate::kernels::{TILE, buffer, position_of_least, vectorised};
use crate::labels::checked_sizes;
use crate::rule::{Examples, Rule};
use crate::scores::within_squares;
use crate::tree::Tree;

const SAMPLE_SIZE: usize = 2000;

/// Ward's linkage in L²: merges the two clusters that add least to the sum of squares, until `k`
/// are left. A new curve takes the cluster of the nearest curve in the tree.
///
/// Up to 10,000 curves this is exact. Above that the tree holds 2,000 of them, and a note says so.
///
/// ```
/// use clusterers::{Clusterer, CurveSet, Dataset, Ward};
///
/// let rows = [1.0, 8.0, 1.5, 9.0].map(|slope| [0.0, slope, 2.0 * slope]);
/// let curves = CurveSet::from_rows(&[0.0, 1.0, 2.0], &rows)?;
/// assert_eq!(Ward::default().cluster(&Dataset::new(&curves), 2, 0)?.labels, [0, 1, 0, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Ward;

/// What every number of clusters shares.
struct Hierarchy {
    tree: Tree,
    /// The curves in the tree.
    leaves: Vec<usize>,
    /// Each curve's nearest leaf.
    nearest: Vec<usize>,
}

impl Hierarchy {
    fn new(data: &Dataset<'_>) -> Result<Self, FitError> {
        let points = data.centred();
        if points.count() <= MOST_EXACT_CURVES {
            let all: Vec<usize> = (0..points.count()).collect();
            return Ok(Self {
                tree: Tree::new(points),
                leaves: all.clone(),
                nearest: all,
            });
        }
        let leaves = data.spread_sample(SAMPLE_SIZE)?;
        let sample = points.select(&leaves);
        let mut squares = buffer(0.0, TILE * sample.stride());
        let mut nearest = Vec::with_capacity(points.count());
        for first in (0..points.count()).step_by(TILE) {
            let count = TILE.min(points.count() - first);
            sample.squared_distances(points.rows(first, count), &mut squares);
            for row in squares.chunks_exact(sample.stride()).take(count) {
                nearest.push(vectorised!(position_of_least(&row[..leaves.len()])));
            }
        }
        Ok(Self {
            tree: Tree::new(&sample),
            leaves,
            nearest,
        })
    }
}

impl Clusterer for Ward {
    fn cluster(&self, data: &Dataset<'_>, k: usize, _seed: u64) -> Result<Clustering, FitError> {
        data.centred().require_distinct(k)?;
        let hierarchy = data.once(|| Hierarchy::new(data))?;
        let Hierarchy {
            tree,
            leaves,
            nearest,
        } = hierarchy.as_ref();
        if k > leaves.len() {
            return Err(FitError::TooFewCurves(k));
        }
        let leaf_labels = tree.cut(k);
        let labels: Vec<usize> = nearest.iter().map(|&leaf| leaf_labels[leaf]).collect();
        let sizes = checked_sizes(&labels, labels.len())?;
        let objective = within_squares(data.centred(), &labels, &sizes);
        let curves = leaves
            .iter()
            .map(|&leaf| data.curves().curve(leaf).to_vec());
        let rule = Rule::Neighbour(Examples::new(curves.collect(), leaf_labels));
        let mut clustering = Clustering::unordered(labels, k, rule, objective)?;
        if nearest.len() > MOST_EXACT_CURVES {
            clustering.notes.push(format!(
                "Ward's tree holds {} of the curves, as there are more than {MOST_EXACT_CURVES}. \
                 Each of the others joined the nearest of those.",
                leaves.len()
            ));
        }
        Ok(clustering)
    }
}
