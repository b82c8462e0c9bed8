//! How often a method is called clearly ahead.

use montecarlo::{Fault, Metric, Reply, Request, Run, Study};
use rand::{RngExt, SeedableRng};
use serde_json::json;

fn random(request: &Request) -> Result<Reply, Fault> {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(request.seed.into());
    let label = |curve: usize| {
        if curve < request.k {
            curve + 1
        } else {
            rng.random_range(1..=request.k)
        }
    };
    Ok(Reply::new((0..request.curves).map(label).collect()))
}

/// Whether any scenario has one method that is clearly ahead of the other.
fn has_a_winner(seed: u64, rival: serde_json::Value) -> bool {
    let builder = Study::builder()
        .data(json!({"q": [0.1, 0.2, 0.4, 0.8], "n": 16}))
        .method(rival);
    let builder = builder
        .function("random", "1", random)
        .function("copy", "1", random);
    let study = builder
        .set("seed", seed)
        .set("replicates", 20)
        .set("metrics", "ari")
        .build()
        .unwrap();
    let results = Run::new(&study).finish().unwrap();
    let standings = results.standings(&[0, 1, 2, 3], &[0, 1], Metric::Ari);
    standings
        .iter()
        .any(|standing| standing.best.len() + standing.close.len() == 1)
}

#[test]
fn two_copies_of_one_random_method_have_no_winner_in_95_of_100_seeds() {
    let claims = (1..=100)
        .filter(|&seed| has_a_winner(seed, json!({"kind": "random"})))
        .count();
    assert!(claims <= 5, "{claims}");
    assert!(has_a_winner(1, json!({"kind": "pam"})));
}
