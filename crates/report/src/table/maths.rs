//! LaTeX between dollar signs, in labels whose author has asked for that.

use super::tex::{escape, symbol_named};

/// The pieces of a text, each with whether it is a formula. Unpaired dollar signs are text.
fn pieces(text: &str) -> Vec<(&str, bool)> {
    let pieces: Vec<&str> = text.split('$').collect();
    let is_whole = !pieces.len().is_multiple_of(2)
        && pieces
            .iter()
            .skip(1)
            .step_by(2)
            .all(|formula| !formula.is_empty());
    match is_whole {
        true => pieces
            .into_iter()
            .zip([false, true].into_iter().cycle())
            .collect(),
        false => vec![(text, false)],
    }
}

/// The formulas as they are, and all else as text.
pub(super) fn as_latex(text: &str) -> String {
    let spell = |(piece, is_formula): (&str, bool)| match is_formula {
        true => format!("${piece}$"),
        false => escape(piece),
    };
    pieces(text).into_iter().map(spell).collect()
}

/// The nearest plain text, for where there is no LaTeX: `λ₁` for `$\lambda_1$`.
#[doc(hidden)]
pub fn without_latex(text: &str) -> String {
    let spell = |(piece, is_formula): (&str, bool)| match is_formula {
        true => plain_formula(piece),
        false => piece.to_owned(),
    };
    pieces(text).into_iter().map(spell).collect()
}

fn plain_formula(formula: &str) -> String {
    let mut plain = String::new();
    let mut rest = formula;
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        match first {
            '{' | '}' => {}
            '\\' => {
                let (command, after) = rest.split_at(
                    rest.find(|next: char| !next.is_ascii_alphabetic())
                        .unwrap_or(rest.len()),
                );
                plain += &plain_command(command);
                rest = after
                    .strip_prefix([',', ';', '!'])
                    .filter(|_| command.is_empty())
                    .unwrap_or(after);
            }
            '^' | '_' => match script(first, rest) {
                Some((text, after)) => (plain, rest) = (plain + &text, after),
                None => plain.push(first),
            },
            _ => plain.push(first),
        }
    }
    plain
}

/// One that only sets the type is dropped, and any other that has no character keeps its name.
fn plain_command(command: &str) -> String {
    let sets_type = ["math", "text", "operatorname", "mbox"]
        .iter()
        .any(|start| command.starts_with(start));
    match symbol_named(command) {
        Some(symbol) => symbol.to_string(),
        None if sets_type => String::new(),
        None => command.to_owned(),
    }
}

/// The digits after `^` or `_`, raised or lowered, and what follows them.
fn script(mark: char, text: &str) -> Option<(String, &str)> {
    let (digits, after) = match text.strip_prefix('{') {
        Some(group) => group.split_once('}')?,
        None => text.split_at_checked(1)?,
    };
    let forms = if mark == '^' {
        "⁰¹²³⁴⁵⁶⁷⁸⁹"
    } else {
        "₀₁₂₃₄₅₆₇₈₉"
    };
    let form = |digit: char| forms.chars().nth(digit.to_digit(10)? as usize);
    Some((digits.chars().map(form).collect::<Option<_>>()?, after))
}
