//! What would change a user's data is read right, refused or warned of.

use curve_io::{LevelSource, known_levels};

use crate::support::{TWO_CURVES, file_with, read, reads, reads_with, refuses, spelled};

fn warnings(text: &str, flags: &str) -> String {
    let warnings = read(text, flags).unwrap().warnings;
    warnings.iter().map(ToString::to_string).collect()
}

fn plate(title: &str, minute: usize, second: usize, value: usize) -> String {
    format!(
        "{title}\nRead {minute} (0:0{minute}:{second})\n,1,2\nA,{value},{value}\nB,{value},{value}\n\n"
    )
}

#[test]
fn reads_of_a_plate_at_times_of_their_own_are_blocks() {
    let density = |minute| plate("OD600", minute, 10, minute + 1);
    let light = |minute| plate("GFP", minute, 40, minute + 100);
    let in_sequence: String = (0..3).map(density).chain((0..3).map(light)).collect();
    let in_turn: String = (0..3)
        .map(|minute| density(minute) + &light(minute))
        .collect();
    for text in [in_sequence, in_turn] {
        refuses(&text, "", &["--block", "--channels OD600,GFP"]);
        reads_with(&text, "block=GFP value=A1", "A1 40:100 100:101 160:102");
        reads_with(&text, "block=1 value=A1", "A1 10:1 70:2 130:3");
    }
}

#[test]
fn sorting_times_that_start_again_is_a_warning() {
    let long = |times: &[u32]| {
        let rows = |id| times.iter().map(move |time| format!("{id},{time},1.5\n"));
        format!(
            "id,time,value\n{}",
            String::from_iter(rows("a").chain(rows("b")))
        )
    };
    assert!(warnings(&long(&[0, 2, 4, 1, 3, 5]), "").contains("start again"));
    assert!(warnings("id,0,2,4,1,3,5\na,1,2,3,7,8,9\n", "").contains("start again"));
    for harmless in [
        &[4, 0, 5, 2, 1, 3][..],
        &[5, 4, 3, 2, 1, 0],
        &[0, 1, 10, 11, 2, 3, 4],
    ] {
        assert_eq!(warnings(&long(harmless), ""), "");
    }
}

#[test]
fn dates_without_separators_are_dates() {
    reads(
        "Date,a\n20240131,1\n20240201,2\n20240202,4\n",
        "a 0:1 86400:2 172800:4",
    );
    reads(
        "Date,Time,a\n20240131,10:00:00,1\n20240201,10:01:00,2\n",
        "a 0:1 86460:2",
    );
}

#[test]
fn dates_that_cannot_be_read_are_not_dropped() {
    for [one, two] in [["1-Mar", "2-Mar"], ["Mar 1", "Mar 2"], ["3/1", "3/2"]] {
        let text = format!("Date,Time,a\n{one},10:00:00,1\n{two},10:01:00,2\n");
        refuses(text, "", &["line 2, column 1", one, "2024-12-31"]);
    }
    // The day of each run says nothing about its times.
    reads(
        "id,Date,Time,value\na,1-Mar,0:00:00,1\na,1-Mar,0:00:05,2\nb,2-Mar,0:00:00,3\nb,2-Mar,0:00:05,4\n",
        "a 0:1 5:2 | b 0:3 5:4",
    );
}

#[test]
fn a_twelve_hour_clock_goes_on_counting() {
    let notes = reads(
        "Time,a\n12:00:00,1\n12:30:00,2\n01:00:00,4\n",
        "a 43200:1 45000:2 46800:4",
    );
    assert!(notes.contains("12-hour clock"));
}

#[test]
fn a_column_of_units_converts_the_times() {
    let text = |unit| format!("id,time,time_unit,value\na,0,min,1\na,30,min,2\na,1,{unit},4\n");
    reads(text("h"), "a 0:1 1800:2 3600:4");
    reads(text("min"), "a 0:1 1:4 30:2");
    refuses(text("moons"), "", &["line 4, column 3", "moons"]);
}

#[test]
fn powers_of_ten_are_units_beside_other_units() {
    let table = |header: &str| format!("{header}\n0,1.1,2.1\n10,1.5,2.6\n20,1.7,2.8\n");
    for header in [
        "time,F3 (Hz),D3 (1E-6)",
        "time,f3 [Hz],D3 [10^-6]",
        "time,Freq {Hz},Diss {ppm}",
        "time,a,b\ns,Hz,1E-6",
    ] {
        refuses(table(header), "", &["several signals", "--value"]);
    }
    assert_eq!(warnings(&table("time,drug (1e-6),drug (1e-5)"), ""), "");
}

#[test]
fn stacked_blocks_in_different_units_are_not_pooled() {
    for gap in ["\n", ""] {
        let text = format!("Time,Freq (Hz)\n0,1\n1,2\n2,4\n{gap}Time,Diss (ppm)\n0,5\n1,6\n2,8\n");
        refuses(&text, "layout=stacked", &["units differ", "--block"]);
        reads_with(&text, "block=2", "Diss (ppm) 0:5 1:6 2:8");
        assert_eq!(
            read(&text, "layout=stacked value=*").unwrap().curves.len(),
            2
        );
    }
}

#[test]
fn empty_columns_do_not_hide_families() {
    let text = "time,f1,f3,k1,k3,k5\n0,5,6,1,2,\n1,7,8,2,3,\n2,8,9,2,4,\n";
    assert!(warnings(text, "").contains("--value 'f*'"));
}

#[test]
fn a_dash_after_a_separator_is_a_sign() {
    reads(
        "id,V_-0.1,V_-0.2,V_-0.3\na,1,2,4\n",
        "a -0.3:4 -0.2:2 -0.1:1",
    );
    reads("id,t-1,t-2,t-3\na,1,2,4\n", "a 1:1 2:2 3:4");
}

#[test]
fn a_column_of_numbers_with_units_is_not_passed_over() {
    let text = "time,A1,A2\n0,1,3 OD\n1,2,4 OD\n2,4,5 OD\n";
    let fault = "line 2, column 3: \"3 OD\" is not a number";
    refuses(
        text,
        "header-rows=1 layout=columns time=1 value=*",
        &[fault, "!A2"],
    );
    assert!(warnings(text, "").contains(fault));
    reads_with(text, "value=!A2", "A1 0:1 1:2 2:4");
}

#[test]
fn a_lettered_series_of_temperatures_keeps_its_third() {
    let reading = read("time,Temp A,Temp B,Temp C\n0,20,21,22\n1,30,31,32\n", "").unwrap();
    assert_eq!(spelled(&reading.curves[2..]), "Temp C 0:22 1:32");
}

#[test]
fn refusals_do_not_offer_to_pass_over_named_times() {
    let bad_date =
        "id,Date,Time,value\na,2024-03-01,10:00:00,1\na,n/a,10:30:00,2\na,2024-03-02,10:00:00,4\n";
    for text in [bad_date, "time,a\n0,1 mV\n1,2 mV\n2,4 mV\n"] {
        let message = read(text, "").unwrap_err().to_string();
        assert!(!message.contains("--time row"), "{message}");
    }
    refuses(bad_date, "", &["Date!=n/a"]);
    reads_with(bad_date, "where=Date!=n/a", "a 0:1 86400:4");
}

#[test]
fn a_refusal_names_the_sheets_that_were_not_tried() {
    let sheet = |name: &str, rows: &[&str]| {
        let cell = |text| format!("<Cell><Data>{text}</Data></Cell>");
        let row = |row: &&str| {
            format!(
                "<Row>{}</Row>",
                String::from_iter(row.split(',').map(|text| cell(text.to_owned())))
            )
        };
        format!(
            "<Worksheet ss:Name=\"{name}\"><Table>{}</Table></Worksheet>",
            String::from_iter(rows.iter().map(row))
        )
    };
    let text = format!(
        "<?xml version=\"1.0\"?><Workbook xmlns=\"urn:schemas-microsoft-com:office:spreadsheet\">{}{}</Workbook>",
        sheet("Run", &["time,f (Hz),d (ppm)", "0,1,2", "1,2,3", "2,4,5"]),
        sheet("Notes", &["nothing here"])
    );
    refuses(text, "", &["--sheet: \"Notes\""]);
}

#[test]
fn spaces_within_amounts_do_not_part_cells() {
    let file = file_with("Well,Amount\nA1,10 000 pg/mL\nA2,5 000 pg/mL\n");
    let known = known_levels(&["A1", "A2"], LevelSource::default().file(file.path())).unwrap();
    assert_eq!(known.levels, [Some(10_000.0), Some(5000.0)]);
}

#[test]
fn a_column_that_completes_the_times_is_not_said_to_be_left_out() {
    for text in [
        "Date,Time,a,b\n2024-03-13,8:00:00,1,3\n2024-03-14,9:00:00,2,4\n",
        "id,Date,Time,od\na,2024-03-13,8:00,1\na,2024-03-14,9:00,2\nb,2024-03-13,8:00,3\nb,2024-03-14,9:00,4\n",
        "id,time,time_unit,od\na,0,h,1\na,1500,min,2\nb,0,h,3\nb,25,h,4\n",
    ] {
        let notes = reads(text, "a 0:1 90000:2 | b 0:3 90000:4");
        assert!(!notes.contains("Left out"), "{notes}");
    }
}

#[test]
fn names_and_days_that_are_given_once_outlast_their_rows() {
    let mice = "Mouse,Day,Volume\na,-1,9\n,0,1\n,5,2\nb,-1,9\n,0,3\n,5,4\n";
    reads_with(mice, "where=Day!=-1", TWO_CURVES);
    let first_is_kept = "Mouse,Day,Volume\na,0,1\n,5,2\n,7,9\nb,7,9\n,0,3\n,5,4\n";
    reads_with(first_is_kept, "where=Day!=7", TWO_CURVES);
    let log = "Date,Time,a,qc\n2024-03-13,8:00:00,1,ok\n2024-03-14,7:00:00,9,bad\n,9:00:00,2,ok\n";
    reads_with(log, "where=qc=ok", "a 0:1 90000:2");
}

/// Two subjects, in whom a low and a high quantity take turns.
fn in_turns(heading: &str, labels: [&str; 2]) -> String {
    let row = |index: usize| {
        let (id, day) = (["a", "b"][index / 8], index % 8);
        let value = (day % 2 * 50) as f64 + index as f64 / 4.0;
        format!("{id},{day},{value},{}\n", labels[day % 2])
    };
    format!("id,day,result,{heading}\n") + &String::from_iter((0..16).map(row))
}

#[test]
fn quantities_that_take_turns_within_a_curve_are_not_pooled() {
    for heading in ["Unit", "STRESU"] {
        let text = in_turns(heading, ["mg/L", "mmol/L"]);
        refuses(&text, "value=result", &[&format!("--where {heading}=mg/L")]);
        let low = "a 0:0 2:0.5 4:1 6:1.5 | b 0:2 2:2.5 4:3 6:3.5";
        reads_with(&text, &format!("where={heading}=mg/L"), low);
    }
    assert!(warnings(&in_turns("Code", ["CRP", "ALT"]), "").contains("--where Code=CRP"));
    let by_nurse = in_turns("Nurse", ["Ann", "Bo"]).replace(",5", ",");
    assert_eq!(warnings(&by_nurse, ""), "");
}

#[test]
fn headings_in_several_units_of_time_are_one_axis() {
    for (header, expected) in [
        ("Day 1,Day 7,Week 2", "a 1:1 7:2 14:3"),
        ("Hour 0,Hour 12,Day 1", "a 0:1 12:2 24:3"),
        ("od_0h,od_12h,od_2d", "a 0:1 12:2 48:3"),
        ("month_0,month_6,year_2", "a 0:1 6:2 24:3"),
        ("0h,1h,1wk", "a 0:1 3600:2 604800:3"),
    ] {
        reads(format!("id,{header}\na,1,2,3\n"), expected);
    }
}

#[test]
fn a_point_without_a_time_is_not_dropped_quietly() {
    let rows = "a,1.1,2.1,3.1,4.1\nb,1.3,2.5,3.7,4.9\nc,0.9,1.7,2.6,3.3\n";
    for header in ["baseline,week1,week2,week4", "q_0m,q_3m,q_6m,q_1y"] {
        let said = warnings(&format!("id,{header}\n{rows}"), "layout=rows");
        assert!(said.contains("continue the curves"), "{said}");
    }
    let aged = "id,age,week1,week2,week4\na,51.5,2.1,3.1,4.1\nb,63.5,2.5,3.7,4.9\n";
    assert_eq!(warnings(aged, ""), "");
}

#[test]
fn numbering_the_points_does_not_hide_the_layout() {
    let long = "Subject,Visit,y\na,Start,1\na,End,2\nb,Start,3\nb,End,4\n";
    reads_with(long, "time=row", "a 1:1 2:2 | b 1:3 2:4");
    assert!(warnings(long, "time=row").contains("--id"));
    assert_eq!(warnings(long, "time=row id=Subject"), "");
    let wide = "id,0,5\na,1,2\nb,3,4\n";
    assert!(warnings(wide, "time=row").contains("--layout rows"));
    assert_eq!(warnings("a,b\n1,3\n2,4\n", "time=row"), "");
}

#[test]
fn times_in_several_columns_are_joined_on_request() {
    for (columns, [first, second], expected) in [
        ("Day,Hour", ["0,8", "1,6"], [8, 30]),
        ("Week,Day", ["1,6", "2,0"], [13, 14]),
        ("Year,Month", ["2023,12", "2024,1"], [24288, 24289]),
        ("Year,Month,Day", ["2024,2,28", "2024,3,1"], [0, 172_800]),
        (
            "Date,Hour",
            ["2024-03-01,8", "2024-03-02,6"],
            [28_800, 108_000],
        ),
        ("Day,Time", ["0,8:00", "2,9:30"], [28_800, 207_000]),
    ] {
        let [start, end] = expected;
        let expected = format!("a {start}:1 {end}:2 | b {start}:3 {end}:4");
        let wide = format!("{columns},a,b\n{first},1,3\n{second},2,4\n");
        let long =
            format!("id,{columns},y\na,{first},1\na,{second},2\nb,{first},3\nb,{second},4\n");
        for text in [wide, long] {
            reads_with(&text, &format!("time={columns}"), &expected);
            let said =
                read(&text, "").map_or_else(|error| error.to_string(), |_| warnings(&text, ""));
            assert!(said.contains(&format!("--time {columns}")), "{text}{said}");
        }
    }
    let no_date = "Year,Month,Day,a\n2023,2,28,1\n2023,2,29,2\n";
    refuses(no_date, "time=Year,Month,Day", &["line 3", "no such date"]);
    refuses(
        "x,Day,a\n1,1,1\n1,2,2\n",
        "time=x,Day",
        &["no unit of time"],
    );
}

#[test]
fn clock_times_without_their_marks_get_a_warning() {
    let table = |times: [&str; 5]| {
        "time,a\n".to_owned() + &String::from_iter(times.map(|time| format!("{time},1\n")))
    };
    for times in [
        ["0800", "0830", "0900", "0930", "1000"],
        ["8.20", "8.40", "9.00", "9.20", "9.40"],
        ["202210", "202211", "202212", "202301", "202302"],
    ] {
        assert!(warnings(&table(times), "").contains("step evenly only"));
    }
    assert_eq!(warnings(&table(["0", "50", "100", "150", "200"]), ""), "");
}

#[test]
fn clocks_may_give_thousandths_or_lack_their_hours() {
    reads("time,a\n0:00:01:000,1\n0:00:01:500,2\n", "a 1:1 1.5:2");
    reads(
        "time,a\n58:30,1\n59:30,2\n00:30,3\n01:30,4\n",
        "a 3510:1 3570:2 3630:3 3690:4",
    );
}

#[test]
fn each_pair_keeps_its_own_dates_and_says_where_its_clock_differs() {
    let logs = "Date,Time,a,Date,Time,b\n2024-03-13,8:00:00,1,2024-05-13,8:00:00,3\n\
        2024-03-13,9:00:00,2,2024-05-14,9:00:00,4\n";
    let notes = reads(logs, "a 0:1 3600:2 | b 0:3 90000:4");
    assert!(notes.contains("its own earliest date"), "{notes}");
    let units = "time,a,time,b\n1 min,1,1 h,3\n2 min,2,2 h,4\n";
    assert!(warnings(units, "").contains("units differ"));
}

#[test]
fn a_block_in_another_unit_of_time_does_not_continue_a_run() {
    let text =
        "Time (h),A1,A2\n0,1,2\n1,2,3\n2,3,4\n\nTime (min),A1,A2\n180,4,5\n240,5,6\n300,6,7\n";
    refuses(text, "", &["--block"]);
}

#[test]
fn rows_under_a_well_that_are_not_read_are_named() {
    let well =
        |name: &str| format!("{name},1,2,3\nTime [s],0,5,10\nTemp. [°C],30,30,30\nMean,1,2,3\n");
    let expected = "A1 0:1 5:2 10:3 | A2 0:1 5:2 10:3";
    let notes = reads(well("A1") + &well("A2"), expected);
    assert!(
        notes.contains("Left out the rows called \"Temp. [°C]\""),
        "{notes}"
    );
}

#[test]
fn a_time_that_is_given_once_holds_for_the_subjects_under_it() {
    let text = "Day,Mouse,Weight\n0,a,1\n,b,3\n,c,9\n5,a,2\n,b,4\n,c,9\n";
    assert!(reads_with(text, "where=Mouse!=c", TWO_CURVES).contains("the time above them"));
    reads_with(text, "where=Mouse=b id=Mouse", "b 0:3 5:4");
    let log = "Date,Time,a\n2024-03-13,8:00:00,1\n2024-03-14,8:00:00,9\n,9:00:00,9\n2024-03-15,9:00:00,2\n";
    reads_with(log, "where=Date!=2024-03-14", "a 0:1 176400:2");
}

#[test]
fn a_column_of_am_and_pm_completes_the_clock() {
    let text = "id,Time,Half,y\na,8:00,AM,1\na,4:00,PM,2\nb,8:00,AM,3\nb,4:00,PM,4\n";
    reads(text, "a 28800:1 57600:2 | b 28800:3 57600:4");
}

#[test]
fn sorting_two_sweeps_into_one_is_a_warning() {
    let potentials = (0..10)
        .map(|step| 2 * step)
        .chain((0..10).map(|step| 19 - 2 * step));
    let rows = String::from_iter(potentials.map(|volts| format!("{volts},1.5\n")));
    assert!(warnings(&format!("E,I\n{rows}"), "layout=columns time=E").contains("--time row"));
}

#[test]
fn a_separator_within_a_heading_is_noticed() {
    let text = "Time,T 510,540,A1,A2\n0,37,1,3\n5,37,2,4\n";
    assert!(warnings(text, "").contains("one cell more than the rows"));
}

#[test]
fn series_far_apart_are_warned_of_whatever_else_is_there() {
    let text =
        "time,od1,od2,od3,p1,p2,outside\n0,.1,.2,.3,1010,1011,1009\n1,.2,.3,.4,1012,1012,1008\n";
    assert!(warnings(text, "").contains("--value 'od*'"));
    let termini = "time,WT_N,WT_C,KO_N,KO_C\n0,.1,.1,.1,.1\n1,.2,.21,.15,.16\n";
    assert_eq!(read(termini, "").unwrap().curves.len(), 4);
}
