//! Guarded cells, atomic writes and stored options.

use std::{fs, io};

use curve_io::{ReadOptions, guard_cell, write_atomically};

use crate::support::options;

#[test]
fn formulas_are_guarded_and_numbers_are_not() {
    for text in ["=1+1", "+a", "-2+3", "@x", "\tx", "\rx", "-inf", "'=1"] {
        assert_eq!(guard_cell(text), format!("'{text}"));
    }
    for text in ["a=b", "-1.5e3", "+2", "'a", ""] {
        assert_eq!(guard_cell(text), text);
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.csv");
    write_atomically(&path, |file| file.write_all(b"old")).unwrap();
    let failure = write_atomically(&path, |file| {
        file.write_all(b"new").and(Err(io::Error::other("full")))
    });
    assert_eq!(failure.unwrap_err().to_string(), "full");
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn written_files_have_ordinary_permissions() {
    let folder = tempfile::tempdir().unwrap();
    let [atomic, plain] = ["atomic", "plain"].map(|name| folder.path().join(name));
    write_atomically(&atomic, |_| Ok(())).unwrap();
    fs::write(&plain, "").unwrap();
    assert_eq!(
        fs::metadata(atomic).unwrap().permissions(),
        fs::metadata(plain).unwrap().permissions()
    );
}

#[test]
fn unset_options_are_not_stored() {
    let chosen = options("layout=long id=well");
    let json = serde_json::to_string(&chosen).unwrap();
    assert_eq!(json, r#"{"layout":"long","id":["well"]}"#);
    assert_eq!(serde_json::from_str::<ReadOptions>(&json).unwrap(), chosen);
}
