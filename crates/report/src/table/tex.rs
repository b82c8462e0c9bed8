//! Users' text, spelled so that pdfLaTeX sets it as text with its default fonts.

use crate::text::abridge;
use crate::wrapping::Measure;

/// TeX stops at boxes of a few metres.
const MAX_CHARACTERS: usize = 1000;

/// Computer Modern at 8 points, measured in tenths of a point. Its characters fall into a few
/// classes of width, each taken at its widest or near it.
#[derive(Clone, Copy)]
pub(super) struct SmallRoman;

impl Measure for SmallRoman {
    fn width(self, text: &str) -> i32 {
        let width = |c: char| match c {
            'i' | 'l' | 'j' | 'f' | '.' | ',' | ':' | ';' | '!' | '\'' | '[' | ']' => 25,
            ' ' | '-' | 'I' | '_' => 31,
            'r' | 's' | 't' | '(' | ')' => 34,
            '0'..='9' | 'a' | 'c' | 'e' | 'g' | 'o' | 'z' | '/' | '–' => 43,
            'm' | 'M' | '%' => 76,
            'W' | '—' | '…' => 88,
            'a'..='v' | 'x' | 'y' => 47,
            _ if spell(c).contains("U+") => 400,
            _ => 66,
        };
        text.chars().map(width).sum()
    }
}

pub(super) fn escape(text: &str) -> String {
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

/// The character that a command such as `lambda` sets.
pub(super) fn symbol_named(command: &str) -> Option<char> {
    let sets_it = |&c: &char| {
        let name = maths_symbol(c).and_then(|formula| formula.strip_prefix('\\'));
        name.is_some_and(|name| name == command || name.strip_prefix("var") == Some(command))
    };
    ('Α'..='ω').rev().chain("±×÷·≤≥≠≈∞→←".chars()).find(sets_it)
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
