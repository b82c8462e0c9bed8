//! Truth and label files.

use curve_io::{Levels, ReadError, read_levels};

use crate::support::file_with;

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
