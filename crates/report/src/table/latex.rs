//! LaTeX tables that compile under pdfLaTeX with its default fonts and `booktabs` alone.

use super::{Cells, Column};
use crate::text::abridge;

/// A float cannot break across pages, so a longer table is split.
const LINES_PER_FLOAT: usize = 40;
/// LaTeX can hold only so many floats that are waiting for a page.
const FLOATS_PER_FLUSH: usize = 12;
/// Wider columns of text become paragraphs of about this many characters.
const WRAPPED_WIDTH: usize = 36;
/// TeX stops at boxes of a few metres.
const MAX_CHARACTERS: usize = 1000;

pub(super) fn write(cells: &Cells) -> String {
    if cells.columns.is_empty() {
        return "% The table is empty.\n".to_owned();
    }
    let mut text = String::new();
    for (index, rows) in pages(cells).into_iter().enumerate() {
        if index > 0 && index % FLOATS_PER_FLUSH == 0 {
            text += "\\clearpage\n";
        }
        text += "\\begin{table}[htbp]\n\\centering\n";
        if !cells.caption.is_empty() {
            text += &match index {
                0 => format!("\\caption{{{}}}\n", escape(&cells.caption)),
                _ => "\\tablename~\\thetable\\ (continued)\\par\n".to_owned(),
            };
            text += "\\medskip\n";
        }
        text += type_size(&cells.columns);
        let alignments = String::from_iter(cells.columns.iter().map(alignment));
        text += &format!("\\begin{{tabular}}{{{alignments}}}\n\\toprule\n");
        if cells.has_header() {
            text += &(row(&cells.header) + "\\midrule\n");
        }
        text.extend(rows.iter().map(|cells| row(cells)));
        text += "\\bottomrule\n\\end{tabular}\n\\end{table}\n";
    }
    text
}

/// The rows of each float.
fn pages(cells: &Cells) -> Vec<&[Vec<String>]> {
    let mut pages = Vec::new();
    let (mut start, mut filled) = (0, 0);
    for (index, row) in cells.rows.iter().enumerate() {
        let longest = row
            .iter()
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0);
        let lines = longest.div_ceil(WRAPPED_WIDTH).max(1);
        if filled > 0 && filled + lines > LINES_PER_FLOAT {
            pages.push(&cells.rows[start..index]);
            (start, filled) = (index, 0);
        }
        filled += lines;
    }
    pages.push(&cells.rows[start..]);
    pages
}

fn alignment(column: &Column) -> &'static str {
    match column {
        Column { numeric: true, .. } => "r",
        Column { width, .. } if *width > WRAPPED_WIDTH => "p{17em}",
        _ => "l",
    }
}

/// Smaller type for a table that would overrun the text of a standard article.
fn type_size(columns: &[Column]) -> &'static str {
    match columns
        .iter()
        .map(|column| column.width.min(WRAPPED_WIDTH) + 2)
        .sum()
    {
        0..=70_usize => "",
        71..=92 => "\\footnotesize\\setlength{\\tabcolsep}{4pt}\n",
        _ => "\\scriptsize\\setlength{\\tabcolsep}{3pt}\n",
    }
}

fn row(cells: &[String]) -> String {
    Vec::from_iter(cells.iter().map(|cell| escape(cell))).join(" & ") + " \\\\\n"
}

fn escape(text: &str) -> String {
    let text = abridge(text, MAX_CHARACTERS);
    let mut escaped = String::new();
    for (index, c) in text.char_indices() {
        let (before, after) = (&text[..index], &text[index + c.len_utf8()..]);
        let is_minus = || {
            (before.is_empty() || before.ends_with([' ', '(', '[']))
                && after.starts_with(|c: char| c.is_ascii_digit())
        };
        match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            // Bare, these would be read as an option of the command that ends the row above.
            '[' | ']' | '*' => escaped.extend(['{', c, '}']),
            '-' if is_minus() => escaped.push_str("$-$"),
            // Two hyphens would join into a dash.
            '-' if after.starts_with('-') => escaped.push_str("-{}"),
            _ => escaped.push_str(&spell(c)),
        }
    }
    escaped
}

fn spell(c: char) -> String {
    if let Some(command) = text_symbol(c) {
        command.to_owned()
    } else if let Some(formula) = maths_symbol(c) {
        format!("${formula}$")
    } else if c.is_ascii() || is_settable_letter(c) {
        c.to_string()
    } else {
        format!("{{[}}U+{:04X}{{]}}", u32::from(c))
    }
}

/// Whether the default font encoding has this Latin letter, or can build it with an accent.
fn is_settable_letter(c: char) -> bool {
    ('À'..='ž').contains(&c) && !"ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų".contains(c)
}

fn text_symbol(c: char) -> Option<&'static str> {
    Some(match c {
        '\\' => "\\textbackslash{}",
        '^' => "\\textasciicircum{}",
        '~' => "\\textasciitilde{}",
        '"' => "\\texttt{\\char34}",
        '`' => "{}`{}",
        '‘' => "{}`",
        '’' => "'",
        '“' => "{}``",
        '”' => "''",
        '–' => "--{}",
        '—' => "---{}",
        '…' => "\\dots{}",
        '\u{a0}' => "~",
        '\u{2009}' | '\u{202f}' => "\\,",
        _ => return None,
    })
}

fn maths_symbol(c: char) -> Option<&'static str> {
    #[rustfmt::skip]
    const LOWER_GREEK: [&str; 25] = [
        "\\alpha", "\\beta", "\\gamma", "\\delta", "\\varepsilon", "\\zeta", "\\eta", "\\theta",
        "\\iota", "\\kappa", "\\lambda", "\\mu", "\\nu", "\\xi", "o", "\\pi", "\\rho",
        "\\varsigma", "\\sigma", "\\tau", "\\upsilon", "\\varphi", "\\chi", "\\psi", "\\omega",
    ];
    // The empty entry is a code point that Unicode leaves unassigned.
    #[rustfmt::skip]
    const UPPER_GREEK: [&str; 25] = [
        "A", "B", "\\Gamma", "\\Delta", "E", "Z", "H", "\\Theta", "I", "K", "\\Lambda", "M", "N",
        "\\Xi", "O", "\\Pi", "P", "", "\\Sigma", "T", "\\Upsilon", "\\Phi", "X", "\\Psi", "\\Omega",
    ];
    #[rustfmt::skip]
    const SIGNS: [(char, &str); 24] = [
        ('<', "<"), ('>', ">"), ('|', "|"), ('−', "-"), ('±', "\\pm"), ('×', "\\times"),
        ('÷', "\\div"), ('·', "\\cdot"), ('≤', "\\leq"), ('≥', "\\geq"), ('≠', "\\neq"),
        ('≈', "\\approx"), ('∞', "\\infty"), ('→', "\\rightarrow"), ('←', "\\leftarrow"),
        ('√', "\\surd"), ('µ', "\\mu"), ('°', "^\\circ"), ('¹', "^1"), ('²', "^2"), ('³', "^3"),
        ('₀', "_0"), ('₁', "_1"), ('₂', "_2"),
    ];
    let formula = match c {
        'α'..='ω' => LOWER_GREEK[c as usize - 'α' as usize],
        'Α'..='Ω' => UPPER_GREEK[c as usize - 'Α' as usize],
        _ => SIGNS.iter().find(|(sign, _)| *sign == c)?.1,
    };
    Some(formula).filter(|formula| !formula.is_empty())
}
