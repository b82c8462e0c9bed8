use clusterers::{Clusterer, Covariance, Dataset, KMeans, Mixture};

use crate::support::{agreement, as_curves, normals};

#[test]
fn bic_finds_long_thin_clusters_that_kmeans_cuts_across() {
    let mut normal = normals(1);
    let truth: Vec<usize> = (0..300).map(|i| i % 3).collect();
    let point = |&group: &usize| vec![4.0 * normal(), group as f64 + 0.1 * normal(), 0.0, 0.0];
    let curves = as_curves(&truth.iter().map(point).collect::<Vec<_>>());
    let data = Dataset::new(&curves);
    let found = Mixture::default().cluster(&data, 3, 1).unwrap();
    assert_eq!(agreement(&truth, &found.labels).ari(), 1.0);
    let form = found.rule.unwrap().gaussians().unwrap().covariance();
    assert!(
        [Covariance::Eei, Covariance::Eee].contains(&form),
        "{form:?}"
    );
    let plain = KMeans::default().cluster(&data, 3, 1).unwrap();
    assert!(agreement(&truth, &plain.labels).ari() < 0.1);
}

#[test]
fn memberships_are_probabilities_that_follow_the_labels() {
    let mut normal = normals(2);
    let point = |i: i32| vec![3.0 * f64::from(i % 3) + normal(), normal(), 0.0, 0.0];
    let curves = as_curves(&(0..150).map(point).collect::<Vec<_>>());
    let data = Dataset::new(&curves);
    let mut found = Mixture::default().cluster(&data, 3, 1).unwrap();
    found.order_along_first_component(&data).unwrap();
    found.reverse();
    let rule = found.rule.unwrap();
    let mut doubtful = 0;
    for (curve, &label) in curves.iter().zip(&found.labels) {
        let shares = rule.memberships(curve).unwrap();
        assert!((shares.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        assert!(shares.iter().all(|&share| share <= shares[label]));
        doubtful += usize::from(shares[label] < 0.8);
    }
    assert!((5..50).contains(&doubtful), "{doubtful}");
}
