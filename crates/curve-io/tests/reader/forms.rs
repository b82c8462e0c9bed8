//! One data set, saved in every form by `tests/files/make_forms.py`.

use std::io::Write;
use std::sync::Arc;

use curve_io::{read_curves, read_levels};
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::support::{TWO_CURVES, fixture, options, read, reads, reads_with, refuses};

#[test]
fn every_form_gives_the_same_curves() {
    let curves = |path| read_curves(&[path], &options("")).unwrap().curves;
    let expected = curves(fixture("forms/rows.csv"));
    assert_eq!(
        (
            expected.len(),
            expected[11].id.as_str(),
            expected[11].times[23]
        ),
        (12, "C4", 690.0)
    );
    let forms: Vec<_> = std::fs::read_dir(fixture("forms"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert_eq!(forms.len(), 17);
    for path in forms {
        let found = curves(path.clone());
        assert_eq!(found, expected, "{}", path.display());
        assert!(
            found
                .iter()
                .all(|curve| Arc::ptr_eq(&curve.times, &found[0].times))
        );
    }
    let truth = read_levels(&fixture("forms.truth.csv")).unwrap().rows;
    for (curve, (id, level)) in expected.iter().zip(truth) {
        assert_eq!((&curve.id, (curve.values[23] / 2.0).round()), (&id, level));
    }
}

#[test]
fn files_read_in_several_parts_keep_their_order() {
    let (curve_count, points) = (1500, 1500);
    let value = |curve: usize, point: usize| (curve * points + point) as f64;
    let mut text: String = (0..curve_count).fold("time".to_owned(), |line, curve| {
        line + &format!(",c{curve}")
    });
    for point in 0..points {
        text += &format!("\n{point}");
        text.extend((0..curve_count).map(|curve| format!(",{}", value(curve, point))));
    }
    let curves = read(text, "").unwrap().curves;
    assert_eq!(curves.len(), curve_count);
    for (position, curve) in curves.iter().enumerate() {
        assert!(
            curve
                .values
                .iter()
                .copied()
                .eq((0..points).map(|point| value(position, point)))
        );
    }
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn gzip_is_unpacked_up_to_a_limit() {
    let packed = gzip(b"id,0,5\na,1,2\nb,3,4\n");
    reads(&packed, TWO_CURVES);
    refuses(&packed[..packed.len() - 9], "", &["gzip", "cut off"]);
    refuses(
        gzip(&vec![b'1'; 1_000_000]).repeat(1001),
        "",
        &["limit of 1 GB unpacked"],
    );
}

#[test]
fn markup_need_not_be_well_formed() {
    let page = "<HTML><style>td {}</style><h1>Run</h1><TABLE border=1><TR><TH>strain<TH>rep<TH>0<TH>5\
        <TR><TD rowspan=2><b>a&amp;b</b><TD>1<TD>1<TD>&nbsp;2<TR><TD>2<TD>3<TD>4</TABLE>";
    reads(page, "a&b_1 0:1 5:2 | a&b_2 0:3 5:4");
    refuses(page.replace("</TABLE>", ""), "", &["cut off"]);
    refuses("<?xml version=\"1.0\"?><run/>", "", &["without a table"]);
}

#[test]
fn the_signals_of_an_archive_need_a_choice() {
    let text = "@classLabel true x y\n@data\n1,2:5,6:x\n3,4:7,8:y\n";
    refuses(text, "", &["--where dimension=2"]);
    reads_with(text, "where=dimension=2", "1 1:5 2:6 | 2 1:7 2:8");
}
