//! The `.ts` and `.arff` files of the time series archives, rewritten as plain tables.
//!
//! Each line of the file stays on its line, so that messages name the right one.

use crate::cells::names;
use crate::error::{ErrorKind, ReadError};
use crate::limits::check_size;
use crate::metadata::Metadata;

/// The column that numbers the signals of a multivariate `.ts` file.
pub(super) const DIMENSION: &str = "dimension";

/// Whether a table from [`as_table`] has that column.
pub(super) fn has_dimensions(text: &str, table: &str) -> bool {
    let is_arff = text.lines().any(|line| {
        let keyword = line.split_whitespace().next();
        keyword.is_some_and(|keyword| keyword.eq_ignore_ascii_case("@attribute"))
    });
    !is_arff && table.trim_start().split('\t').nth(1) == Some(DIMENSION)
}

/// Whether the first line that is no comment is a declaration, and data follow.
pub(super) fn is_archive(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !is_comment(line));
    lines.next().is_some_and(|line| line.starts_with('@'))
        && lines
            .take_while(|line| line.starts_with('@'))
            .any(|line| line.eq_ignore_ascii_case("@data"))
}

fn is_comment(line: &str) -> bool {
    line.is_empty() || line.starts_with(['#', '%'])
}

/// What the lines before `@data` declare.
#[derive(Default)]
struct Declarations<'a> {
    /// The columns of an `.arff` file, each with whether it holds numbers.
    attributes: Vec<(&'a str, bool)>,
    has_label: bool,
    has_timestamps: bool,
    has_equal_lengths: bool,
}

impl<'a> Declarations<'a> {
    fn take(&mut self, line: &'a str) -> Result<(), ReadError> {
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let rest = rest.trim();
        let is_true = rest.to_ascii_lowercase().starts_with("true");
        match keyword.to_ascii_lowercase().as_str() {
            "@classlabel" | "@targetlabel" => self.has_label |= is_true,
            "@equallength" => self.has_equal_lengths = is_true,

            "@timestamps" => self.has_timestamps = is_true,
            "@attribute" => {
                let (name, kind) = match rest.strip_prefix(['\'', '"']) {
                    Some(quoted) => quoted.split_once(['\'', '"']),
                    None => rest.split_once(char::is_whitespace),
                }
                .unwrap_or((rest, ""));
                let kind = kind.trim().to_ascii_lowercase();
                if kind == "relational" {
                    return Err(ErrorKind::Unsupported.because("this file nests several signals; give the archive's .ts file, or the .arff file of one dimension"));
                }
                self.attributes.push((
                    name,
                    ["numeric", "real", "integer"]
                        .iter()
                        .any(|word| kind.starts_with(word)),
                ));
            }
            _ => {}
        }
        Ok(())
    }
}

/// A table with tabs between its cells.
pub(super) fn as_table(text: &str, notes: &mut Vec<String>) -> Result<String, ReadError> {
    let mut declarations = Declarations::default();
    let mut lines = text.lines().map(str::trim);
    let mut table = String::new();
    for line in lines
        .by_ref()
        .take_while(|line| !line.eq_ignore_ascii_case("@data"))
    {
        declarations.take(line)?;
        table.push('\n');
    }
    if declarations.has_timestamps {
        return Err(ErrorKind::Unsupported
            .because("this .ts file has timestamps; save it as a table of id, time and value"));
    }
    let lines: Vec<&str> = lines
        .map(|line| if is_comment(line) { "" } else { line })
        .collect();
    if declarations.attributes.is_empty() {
        write_ts(&lines, &declarations, &mut table)?;
    } else {
        write_arff(&lines, &declarations.attributes, &mut table, notes)?;
    }
    Ok(table)
}

fn write_header(labels: &[&str], points: usize, table: &mut String) {
    table.push_str(&labels.join("\t"));
    table.extend((1..=points).map(|point| format!("\t{point}")));
    table.push('\n');
}

/// Each line is `1,2,3:class`, with a further `:` for each further signal.
fn write_ts(lines: &[&str], declared: &Declarations, table: &mut String) -> Result<(), ReadError> {
    let has_label = declared.has_label;
    let series = || lines.iter().flat_map(|line| line.split(':'));
    let points = series()
        .map(|series| series.split(',').count())
        .max()
        .unwrap_or(0);
    let signals = |line: &&str| line.split(':').count() - usize::from(has_label);
    let has_several = lines.iter().any(|line| signals(line) > 1);
    let mut labels = vec!["id"];
    labels.extend(has_several.then_some(DIMENSION));
    labels.extend(has_label.then_some(Metadata::CLASS));
    let first_line = table.len() + 2;
    write_header(&labels, points, table);
    let mut position = 0;
    for (line, line_number) in lines.iter().zip(first_line..) {
        if line.is_empty() {
            table.push('\n');
            continue;
        }
        position += 1;
        let mut parts: Vec<&str> = line.split(':').collect();
        let label = if has_label { parts.pop() } else { None };

        let is_short = |values: &&str| values.split(',').count() < points;
        if parts.is_empty() || (declared.has_equal_lengths && parts.iter().any(is_short)) {
            return Err(cut_off(line_number));
        }
        for (values, dimension) in parts.iter().zip(1..) {
            table.push_str(&position.to_string());
            table.extend(has_several.then(|| format!("\t{dimension}")));
            table.extend(label.map(|label| format!("\t{label}")));
            table.extend(values.split(',').flat_map(|value| ["\t", value]));
            table.extend(std::iter::repeat_n(
                '\t',
                points - values.split(',').count(),
            ));
            table.push('\n');
        }
        check_size(position, position * points * parts.len())?;
    }
    Ok(())
}

fn write_arff(
    lines: &[&str],
    attributes: &[(&str, bool)],
    table: &mut String,
    notes: &mut Vec<String>,
) -> Result<(), ReadError> {
    let last = attributes.len() - 1;
    let is_class = |column: usize| {
        let (name, is_numeric) = attributes[column];
        let is_named = ["class", "target", "label"]
            .iter()
            .any(|word| name.to_lowercase().starts_with(word));
        column == last && (is_named || !is_numeric)
    };
    let id = attributes
        .iter()
        .position(|(name, _)| names::is_subject(name));
    let (points, labels): (Vec<usize>, Vec<usize>) = (0..=last)
        .filter(|&column| Some(column) != id)
        .partition(|&column| attributes[column].1 && !is_class(column));
    let mut header = vec!["id"];
    header.extend(labels.iter().map(|&column| {
        if is_class(column) {
            Metadata::CLASS
        } else {
            attributes[column].0
        }
    }));
    let first_line = table.len() + 2;
    write_header(&header, points.len(), table);
    let mut has_weights = false;
    let mut position = 0;
    for (line, line_number) in lines.iter().zip(first_line..) {
        if line.starts_with('{') {
            return Err(ErrorKind::Unsupported
                .because("this .arff file is sparse; save it in the dense form"));
        }
        if !line.is_empty() {
            position += 1;
            let mut cells = arff_cells(line);
            if cells.len() > attributes.len()
                && cells.pop_if(|last| last.starts_with('{')).is_some()
            {
                has_weights = true;
            }
            if cells.len() != attributes.len() {
                return Err(cut_off(line_number));
            }
            table.push_str(&id.map_or(position.to_string(), |id| cells[id].clone()));
            table.extend(
                labels
                    .iter()
                    .chain(&points)
                    .flat_map(|&column| ["\t", &cells[column]]),
            );
        }
        table.push('\n');
    }
    notes.extend(has_weights.then(|| "Left out the weights of the rows.".to_owned()));
    Ok(())
}

/// Commas or tabs part the cells and `%` starts a comment, except within quotes.
fn arff_cells(line: &str) -> Vec<String> {
    let separator = if line.contains('\t') && !line.contains(',') {
        '\t'
    } else {
        ','
    };
    let mut cells = Vec::new();
    let mut cell = String::new();
    let mut quote = None;
    let mut characters = line.chars();
    while let Some(character) = characters.next() {
        match (quote, character) {
            (Some(_), '\\') => cell.extend(characters.next()),
            (Some(open), _) if character == open => quote = None,
            (None, '\'' | '"') if cell.trim().is_empty() => quote = Some(character),
            (None, '%') => break,
            (None, _) if character == separator => cells.push(std::mem::take(&mut cell)),
            _ => cell.push(character),
        }
    }
    cells.push(cell);
    cells
        .iter()
        .map(|cell| cell.trim().replace('\t', " "))
        .collect()
}

fn cut_off(line: usize) -> ReadError {
    ErrorKind::Malformed.because(format!("line {line} does not have the cells that the file declares; correct it, or get the file again if it was cut off"))
}
