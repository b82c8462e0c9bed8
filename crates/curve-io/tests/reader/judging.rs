//! Close calls, forced readings and stacked curves.

use curve_io::Warning;

use crate::support::{TWO_CURVES, read, reads, reads_with, refuses};

fn warnings(text: &str, flags: &str) -> Vec<Warning> {
    read(text, flags).unwrap().warnings
}

#[test]
fn a_forced_reading_is_obeyed_with_a_warning() {
    let pairs = "X,Y,X,Y\n0,7,0.1,3\n1,8,1.1,4\n2,8,2.1,4\n3,9,3.1,4\n";
    assert_eq!(warnings(pairs, ""), []);
    assert!(matches!(
        warnings(pairs, "layout=columns")[..],
        [Warning::CopiesOfTimes { count: 1, .. }]
    ));
    assert!(matches!(
        warnings("cyc,A1,A2\n1,5,6\n2,7,8\n", "layout=rows")[..],
        [Warning::TimesAreNames { .. }]
    ));
    assert!(matches!(
        warnings("id,time,value\na,0,1\nb,1,2\nc,2,3\n", "layout=long")[..],
        [Warning::SinglePoints { count: 3, .. }]
    ));
    let turns = "time,pos,od\n0,p,1\n1,q,5\n2,p,2\n3,q,6\n4,p,3\n5,q,7\n";
    reads(turns, "p 0:1 2:2 4:3 | q 1:5 3:6 5:7");
    assert_eq!(
        warnings(turns, "layout=columns")[0].to_string(),
        "The reading looks wrong: \"pos\" repeats like an id but is not used as one."
    );
}

#[test]
fn smoothness_settles_what_the_headings_do_not() {
    let text =
        ",10,20,30,40\n0,1,9,2,7\n5,1.1,9.2,2.1,7.3\n10,1.2,9.4,2.3,7.6\n15,1.4,9.5,2.4,7.8\n";
    assert_eq!(
        read(text, "").unwrap().curves[0].values,
        [1.0, 1.1, 1.2, 1.4]
    );
    assert_eq!(
        warnings(text, "layout=rows"),
        [Warning::SmootherAcrossCurves]
    );
}

#[test]
fn a_close_call_gives_each_shape_and_flag() {
    refuses(
        ",10,20,30\n0,1,2,3\n5,2,3,4\n",
        "",
        &[
            "--layout columns (3 curves of 2 points)",
            "--layout rows (2 curves of 3 points)",
        ],
    );
}

#[test]
fn a_straight_line_among_curves_is_a_curve() {
    let text = "time,low,mid,high\n0,0,0,0\n1,0.5,1,2\n2,1,2,4\n3,1.5,3,6\n";
    assert_eq!(read(text, "").unwrap().curves.len(), 3);
}

#[test]
fn stacked_curves_take_their_titles() {
    reads("a\n0,1\n5,2\nb\n0,3\n5,4\n", TWO_CURVES);
    reads("a\ntime,od\n0,1\n5,2\nb\ntime,od\n0,3\n5,4\n", TWO_CURVES);
    let well = |name, values| {
        format!("Cycles / Well\n{name},1,2\nTime [s],0,5\nMean,{values}\nStDev,0,0\n\n")
    };
    reads(well("a", "1,2") + &well("b", "3,4"), TWO_CURVES);
}

#[test]
fn several_stacked_columns_are_read_only_on_request() {
    let text = "time,a,b\n0,1,3\n5,2,4\n0,5.5,7\n5,6,8\n";
    refuses(text, "", &["--layout stacked", "--value a"]);
    reads_with(text, "value=a", "1 0:1 5:2 | 2 0:5.5 5:6");
    reads_with(
        text,
        "layout=stacked",
        "1_a 0:1 5:2 | 1_b 0:3 5:4 | 2_a 0:5.5 5:6 | 2_b 0:7 5:8",
    );
}

#[test]
fn the_parts_of_a_plate_are_read_together() {
    let run = |title| format!("{title}\ntime,A1,A2\n0,1,2\n5,3,4\n\ntime,B1,B2\n0,5,6\n5,7,8\n\n");
    let plate = "A1 0:1 5:3 | A2 0:2 5:4 | B1 0:5 5:7 | B2 0:6 5:8";
    reads(run("OD"), plate);
    let channels = run("OD") + &run("GFP");
    refuses(&channels, "", &["1,2 = \"OD\"", "3,4 = \"GFP\""]);
    reads_with(&channels, "block=3,4", plate);
    reads_with(&channels, "block=GFP", plate);
    reads(
        "time,a,b\n0,1,3\n1,1,3\n\ntime,a,b\n5,2,4\n6,2,4\n",
        "a 0:1 1:1 5:2 6:2 | b 0:3 1:3 5:4 6:4",
    );
}

#[test]
fn several_plates_are_told_apart_by_their_titles() {
    let plate = |title| format!("{title}\ntime,A1,A2\n0,1,2\n5,3,4\n");
    let text = plate("P1") + &plate("P2");
    refuses(&text, "", &["--block", "--layout stacked"]);
    reads_with(
        &text,
        "layout=stacked",
        "P1_A1 0:1 5:3 | P1_A2 0:2 5:4 | P2_A1 0:1 5:3 | P2_A2 0:2 5:4",
    );
}

#[test]
fn axes_keep_their_names_and_units() {
    for (text, time, value) in [
        (
            "well,Time [h],OD (AU)\na,0,1\na,5,2\n",
            Some("Time (h)"),
            Some("OD (AU)"),
        ),
        (
            "Time (hh:mm:ss),a,b\n,RU,RU\n0:00:00,1,3\n0:00:05,2,4\n",
            Some("Time (s)"),
            Some("RU"),
        ),
        ("id,0 min,5 min\na,1,2\n", Some("Time (min)"), None),
        ("id,0,5\na,1,2\n", None, None),
    ] {
        let reading = read(text, "").unwrap();
        let labels = [reading.time_label, reading.value_label]
            .map(|label| label.map(|label| label.to_string()));
        assert_eq!(
            labels,
            [time, value].map(|label| label.map(String::from)),
            "{text}"
        );
    }
}

#[test]
fn times_are_found_under_rows_of_settings() {
    reads(
        ",Cycle,1,2\n,Plate,0,0\nWell,Time(s),0,5\na,,1,2\nb,,3,4\n",
        TWO_CURVES,
    );
}

#[test]
fn names_among_the_values_are_not_passed_over() {
    refuses(
        "A1,1,2,3,A2,4,6,5\nB1,2,3,4,B2,7,9,8\n",
        "",
        &["column 5 repeats like an id"],
    );
}

#[test]
fn padded_cells_under_numbered_titles_are_stacked() {
    let well = |number: usize| {
        format!(
            "Segment 2 Well {number}\n \t 1\t {number}.5\n \t 2\t 8\n \t 3\t 7\n \t 4\t 9\n \t 5\t 9\n"
        )
    };
    let curves = read(well(1) + &well(2), "").unwrap().curves;
    assert_eq!(
        (curves.len(), &*curves[1].id, curves[1].values[0]),
        (2, "Segment 2 Well 2", 2.5)
    );
}

#[test]
fn unrelated_curves_far_apart_get_a_warning() {
    assert!(matches!(
        warnings("time,foo,quux\n0,1,900\n1,2,950\n2,2,970\n", "")[..],
        [Warning::MixedScales { .. }]
    ));
}

#[test]
fn a_row_of_results_is_not_a_block() {
    reads(
        "Time,A1,A2\n0,1,3\n5,2,4\n\n,A1,A2\n,0.2,0.2\n~End\n",
        "A1 0:1 5:2 | A2 0:3 5:4",
    );
}

#[test]
fn doubtful_headings_are_not_passed_over() {
    refuses(
        "a,,b,\nY,X,Y,X\n1,0,3,0\n2,5,4,5\n",
        "",
        &["each X before its Y"],
    );
    refuses("id,NaN,5,10\na,1,2,3\n", "", &["column 2", "not a time"]);
    refuses(
        "cyc,1,2\n1,5,6\n2,7,8\n",
        "",
        &["--layout columns", "--layout rows"],
    );
}
