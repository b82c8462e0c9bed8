//! Truth and label files.

use curve_io::{ErrorKind, KnownLevels, LevelSource, Levels, ReadError, known_levels, read_levels};

use crate::support::{file_with, fixture, read};

#[test]
fn levels_are_found_by_column_name() {
    let expected = [("007".to_owned(), 1.5), ("=a".to_owned(), 2.0)];
    for text in [
        "id,level\n007,1.5\n'=a,2\n",
        "Truth\nLevel;note;ID\n1,5;x, y;007\n2;;'=a\n",
        "\"id\" \"level\"\n\"1\" \"007\" 1.5\n\"2\" \"=a\" 2\n",
    ] {
        assert_eq!(levels(text).unwrap().rows, expected);
    }
}

#[test]
fn rows_without_a_level_are_skipped_with_a_note() {
    let found = levels("id,level\na,\nb,2\nc,NA\n").unwrap();
    assert_eq!(found.rows, [("b".to_owned(), 2.0)]);
    assert_eq!(found.notes, ["Left out 2 rows without a level."]);
}

#[test]
fn faults_name_their_place() {
    for (text, expected) in [
        (
            "id,level\na,1\na,2\n",
            "line 3: the id \"a\" is also on line 2",
        ),
        ("id,level\na,\n", "no numbers"),
        ("id,level\na,low\n", "line 2: the level \"low\""),
        ("id,level\na,1,5\n", "more cells"),
        ("name,class\na,1\n", "no header"),
    ] {
        let message = levels(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

fn levels(text: &str) -> Result<Levels, ReadError> {
    read_levels(file_with(text).path())
}

const WELLS: [&str; 4] = ["A1", "A2", "B1", "B2"];

fn known(text: &str, column: Option<&str>) -> Result<KnownLevels, ReadError> {
    let file = file_with(text);
    known_levels(
        &WELLS,
        LevelSource::default().file(file.path()).column(column),
    )
}

#[test]
fn the_three_forms_of_truth_give_the_same_levels() {
    let ids = ["A1", "A2", "A3", "B1", "B2", "B3"];
    for name in ["own_headings", "padded_wells", "plate_grid"] {
        let path = fixture(&format!("quirks/truth_{name}.csv"));
        let known = known_levels(&ids, LevelSource::default().file(&*path)).unwrap();
        assert_eq!(
            known.levels,
            [1.0, 2.0, 3.0, 1.0, 2.0, 3.0].map(Some),
            "{name}"
        );
    }
}

#[test]
fn levels_are_found_however_they_are_kept() {
    for (text, column) in [
        ("A1,0\nA2,5\nB1,50\nB2,5000\n", None),
        ("Dosis;Loch\n0,0;a01\n5,0;a02\n50,0;b01\n5000,0;b02\n", None),
        (
            "My plate\n\nPos\tDose\nH12\t1\nA1\t0\nA2\t5\nB1\t50\nB2\t5000\n",
            None,
        ),
        ("Row,Column,Dose\nA,1,0\nA,2,5\nB,1,50\nB,2,5000\n", None),
        ("Well,Dose\nA1,0\nA2,5 nM\nB1,50 nM\nB2,5 µM\n", None),
        (
            "Well,Rep,Dose\nA1,1,0\nA2,1,5\nB1,2,50\nB2,2,5000\n",
            Some("dose"),
        ),
        ("Doses\n,1,2,3\nA,0,5,\nB,50,5000,\n", None),
        (
            "strain,1,2\nA,w,w\nB,m,m\n\ndose,1,2\nA,0,5\nB,50,5000\n",
            Some("dose"),
        ),
        (
            ",1,2\nA,S1,S2,Name\n,0,5,Conc\nB,S3,S4,Name\n,50,5000,Conc\n",
            Some("Conc"),
        ),
    ] {
        let levels = known(text, column)
            .map(|known| known.levels)
            .map_err(|error| error.to_string());
        assert_eq!(
            levels,
            Ok([0.0, 5.0, 50.0, 5000.0].map(Some).to_vec()),
            "{text}"
        );
    }
}

#[test]
fn doubtful_levels_are_refused() {
    for (text, kind, expected) in [
        (
            "Well,Rep,Dose\nA1,1,0\nA2,1,5\n",
            ErrorKind::Ambiguous,
            "--truth-column: \"Rep\", \"Dose\"",
        ),
        (
            "id,level\nA1,1\nw2,2\nw3,3\nw4,4\n",
            ErrorKind::UnmatchedIds,
            "(\"w2\", \"w3\", \"w4\") must be spelt as theirs (\"A2\"",
        ),
        (
            "Well,Dose\nw1,1\nw2,2\n",
            ErrorKind::UnmatchedIds,
            "(\"w1\", \"w2\")",
        ),
        (
            "Well,Dose\nA1,1\nA2,2\nA1,3\n",
            ErrorKind::Malformed,
            "line 4: the id \"A1\" is also on line 2",
        ),
        (
            "Well,Dose\nA1,red\nA2,blue\n",
            ErrorKind::Malformed,
            "line 2: the level \"red\"",
        ),
    ] {
        let error = known(text, None).unwrap_err();
        assert!(
            error.kind() == kind && error.to_string().contains(expected),
            "{error}"
        );
    }
}

#[test]
fn ids_on_one_side_only_are_noted() {
    let known = known("id,level\nA1,1\nA2,2\nB1,3\nC1,4\n", None).unwrap();
    assert_eq!(known.levels, [Some(1.0), Some(2.0), Some(3.0), None]);
    assert!(known.notes[0].ends_with("\"B2\".") && known.notes[1].ends_with("\"C1\"."));
}

#[test]
fn names_are_numbered_where_they_are_allowed() {
    let file = file_with("Well,Strain\nA1,wt\nA2,mut\nB1,wt\n");
    let known = known_levels(
        &WELLS,
        LevelSource::default().file(file.path()).allow_names(true),
    )
    .unwrap();
    assert_eq!(known.names, ["mut", "wt"]);
    assert_eq!(known.levels, [Some(2.0), Some(1.0), Some(2.0), None]);
}

#[test]
fn levels_come_from_the_curves_own_file() {
    for text in [
        "id;0;5;dose\na;1;2;0,5\nempty;;;7\nb;3;4;10\n",
        "id,dose,time,value\na,0.5,0,1\na,0.5,5,2\nb,10,0,3\nb,10,5,4\n",
        "time,a,b\ndose,0.5,10\n0,1,3\n5,2,4\n",
    ] {
        let reading = read(text, "").unwrap();
        let source = LevelSource::default().reading(&reading);
        let known = known_levels(&["b", "a"], source.column("Dose")).unwrap();
        assert_eq!(known.levels, [Some(10.0), Some(0.5)], "{text}");
        let error = known_levels(&["b", "a"], source.column("conc")).unwrap_err();
        assert!(error.to_string().contains("one of \"dose\""), "{error}");
    }
}

#[test]
fn archives_carry_their_classes() {
    for (text, expected) in [
        ("@classLabel true 3 7\n@data\n1,2,?:7\n3,4:3\n", [7.0, 3.0]),
        (
            "% made up\n@attribute a numeric\n@attribute 'b c' real\n@attribute target numeric\n@data\n1,2,7\n3,4,3\n",
            [7.0, 3.0],
        ),
        (
            "7\t0.5\t0.1\t0.7\n3\t0.2\t0.9\t0.3\n7\t0.4\t0.6\t0.1\n",
            [7.0, 3.0],
        ),
    ] {
        let reading = read(text, "").unwrap();
        assert_eq!(reading.classes.as_ref().unwrap()[..2], ["7", "3"]);
        let known = known_levels(&["1", "2"], LevelSource::default().reading(&reading)).unwrap();
        assert_eq!(known.levels, expected.map(Some));
    }
}

#[test]
fn some_words_are_levels_and_some_are_gaps() {
    let graded = known("Well,Dose\nA1,High\nA2,low\nB1,none\nB2,mid\n", None).unwrap();
    assert_eq!(graded.levels, [3.0, 1.0, 0.0, 2.0].map(Some));
    let with_blank = known(",1,2\nA,blank,5\nB,50,500\n", None).unwrap();
    assert_eq!(
        with_blank.levels,
        [None, Some(5.0), Some(50.0), Some(500.0)]
    );
}
