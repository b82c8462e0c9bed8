//! Encodings, separators, quotes and the spellings of numbers.

use curve_io::read_text;

use crate::support::{TWO_CURVES, file_with, reads, refuses};

#[test]
fn utf16_is_read_with_or_without_a_mark() {
    for text in ["\u{feff}id\t0\t5\r\nµ\t1\t2\r\n", "id\t0\t5\r\nµ\t1\t2\r\n"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            reads(
                text.encode_utf16().flat_map(order).collect::<Vec<u8>>(),
                "µ 0:1 5:2",
            );
        }
    }
}

#[test]
fn code_pages_are_guessed_and_noted() {
    assert!(reads(b"id,0,5\n25 \xb5g,1,2\n", "25 µg 0:1 5:2").contains("windows-1252"));
    reads(["id,0\nÅÅÅ".as_bytes(), b"\xe9\0,1\n"].concat(), "ÅÅÅé 0:1");
    let (cyrillic, _, _) = encoding_rs::WINDOWS_1251.encode("id,0,5\nконтрольный образец,1,2\n");
    reads(cyrillic, "контрольный образец 0:1 5:2");
}

#[test]
fn any_separator_and_line_end_gives_the_same_curves() {
    for separator in [",", ";", "\t", "|", " ", "   ", ", "] {
        for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
            reads(
                "id,0,5\na,1,2\nb,3,4\n"
                    .replace(',', separator)
                    .replace('\n', line_end),
                TWO_CURVES,
            );
        }
    }
}

#[test]
fn quotes_protect_separators_and_line_breaks() {
    reads(
        "id,0,5\n\"a,\"\"1\"\"\",\"1\",2\n\"b\nc\",3,4\n5\" disc,5,6",
        "a,\"1\" 0:1 5:2 | b\nc 0:3 5:4 | 5\" disc 0:5 5:6",
    );
}

#[test]
fn decimal_commas_and_thousands_are_told_apart() {
    reads("id;0,5;1\na;1,5;-2,25\n", "a 0.5:1.5 1:-2.25");
    reads("id;0.5;1.125\na;1,5;2,5\n", "a 0.5:1.5 1.125:2.5");
    reads("id;0;5\na;1.234,5;2.000\n", "a 0:1234.5 5:2000");
    reads("id;0;5\na;1\u{a0}234,5;−2\n", "a 0:1234.5 5:-2");
    reads("id,0,5\na,\"1,234.5\",\"2,000\"\n", "a 0:1234.5 5:2000");
    assert!(reads("id;0;5\na;1,234;2\n", "a 0:1.234 5:2").contains("to have a decimal comma"));
    refuses("id;0;5\na;1,5;2.000\n", "", &["line 2, column 3", "2.000"]);
}

#[test]
fn marks_and_blanks_are_missing_values() {
    for mark in [
        "", "NA", "nan", "#N/A", "#DIV/0!", "OVRFLW", "?????", "-Inf", ">3.5", "*0.1*", "failed",
    ] {
        reads(format!("id,0,5\na,{mark},2\n"), "a 0:NaN 5:2");
    }
}

#[test]
fn guarded_ids_lose_their_guard() {
    reads(
        "id,0,5\n'=1+1,1,2\n<script>,3,4\n",
        "=1+1 0:1 5:2 | <script> 0:3 5:4",
    );
}

#[test]
fn text_is_read_up_to_a_limit() {
    let file = file_with("\u{feff}seed = 1\n");
    assert_eq!(read_text(file.path(), 100).unwrap(), "seed = 1\n");
    assert!(
        read_text(file.path(), 5)
            .unwrap_err()
            .to_string()
            .contains("limit of 5 bytes")
    );
}

#[test]
fn counts_on_both_sides_of_a_thousand_are_grouped() {
    let counts = "a 0:302 1:950 2:1460 | b 0:1202 1:1800 2:2918";
    reads(
        "time\ta\tb\n0\t302\t1,202\n1\t950\t1,800\n2\t1,460\t2,918\n",
        counts,
    );
    reads(
        "time;a;b\n0;302;1.202\n1;950;1.800\n2;1.460;2.918\n",
        counts,
    );
    reads("id;100;200\na;1,234;2,500\n", "a 100:1.234 200:2.5");
    reads(
        "id;time;value\na;100;1,234\na;200;2,500\n",
        "a 100:1.234 200:2.5",
    );
}
