//! `interrupt` reaches every run in the process, so its test has a process of its own.

use montecarlo::{Error, Run, Study};

#[test]
fn an_interrupt_stops_the_run_under_way_and_no_later_one() {
    let study = Study::builder().set("replicates", 2).build().unwrap();
    let stopped = Run::new(&study)
        .on_progress(&|_| montecarlo::interrupt())
        .finish();
    assert!(matches!(stopped, Err(Error::Interrupted)));
    assert_eq!(Run::new(&study).finish().unwrap().missing_rows(), 0);
}
