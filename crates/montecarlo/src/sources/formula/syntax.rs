//! A formula's text as a tree. Operators bind as in R and in print, so `-t^2` is `-(t^2)`.

use winnow::ascii::{digit0, digit1, multispace0};
use winnow::combinator::{
    Infix, Prefix, alt, cut_err, delimited, eof, expression, fail, opt, preceded, separated,
    terminated,
};
use winnow::error::{ContextError, ErrMode};
use winnow::stream::{LocatingSlice, Location};
use winnow::token::{one_of, take_while};
use winnow::{ModalResult, Parser};

const MAX_CHARACTERS: usize = 2000;
const MAX_BRACKETS: usize = 50;

/// Operators are calls too, under their own signs.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Tree {
    Number(f64),
    Name(Word),
    Call(Word, Vec<Tree>),
}

impl Tree {
    /// The names in it, from left to right.
    pub(super) fn names(&self) -> Vec<&Word> {
        match self {
            Self::Number(_) => Vec::new(),
            Self::Name(word) => vec![word],
            Self::Call(_, arguments) => arguments.iter().flat_map(Self::names).collect(),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Word {
    pub(super) text: String,
    /// Its byte offset in the formula.
    pub(super) at: usize,
}

/// What is wrong with a formula, and at which byte.
#[derive(Debug, PartialEq)]
pub(super) struct Mistake {
    pub(super) at: usize,
    pub(super) problem: String,
}

impl Mistake {
    pub(super) fn new(at: usize, problem: impl Into<String>) -> Self {
        Self {
            at,
            problem: problem.into(),
        }
    }

    /// The problem, with its place and the text around it.
    pub(super) fn shown_in(&self, formula: &str) -> String {
        let (before, after) = formula.split_at(self.at);
        let column = before.chars().count();
        let before: String = before.chars().skip(column.saturating_sub(20)).collect();
        let around = format!("{before}▸{after:.20}").replace(char::is_control, " ");
        format!(
            "at character {}, in `{around}`: {}",
            column + 1,
            self.problem
        )
    }
}

/// Its context is what was expected.
type Parsed<T> = ModalResult<T, ContextError<&'static str>>;
type Input<'a> = LocatingSlice<&'a str>;
type Operator<'a> = Infix<Input<'a>, Tree, ErrMode<ContextError<&'static str>>>;

pub(super) fn parse(formula: &str) -> Result<Tree, Mistake> {
    check_limits(formula)?;
    refuse_chains(formula)?;
    let end = cut_err(eof).context("an operator, such as *");
    terminated(tree, end)
        .parse(Input::new(formula))
        .map_err(|error| {
            let at = error.offset();
            let expected = error.inner().context().next().unwrap_or(&"something else");
            let problem = match formula[at..].chars().next() {
                Some('=') => "`=` does not compare; write ==".to_owned(),
                Some(found) => format!("expected {expected}, but found {found:?}"),
                None => format!("expected {expected}, but the formula ends"),
            };
            Mistake::new(at, problem)
        })
}

fn check_limits(formula: &str) -> Result<(), Mistake> {
    if let Some((at, _)) = formula.char_indices().nth(MAX_CHARACTERS) {
        let problem =
            format!("a formula may have {MAX_CHARACTERS} characters; move parts to `draws`");
        return Err(Mistake::new(at, problem));
    }
    let mut depth = 0usize;
    for (at, bracket) in formula.match_indices(['(', ')']) {
        depth = if bracket == "(" {
            depth + 1
        } else {
            depth.saturating_sub(1)
        };
        if depth > MAX_BRACKETS {
            let problem = format!("brackets may nest {MAX_BRACKETS} deep; move parts to `draws`");
            return Err(Mistake::new(at, problem));
        }
    }
    Ok(())
}

/// The parser would end `a | b < t` at a second comparison, and go on to compare all of that.
fn refuse_chains(formula: &str) -> Result<(), Mistake> {
    // For each open bracket, whether its current term has a comparison.
    let mut has_compared = vec![false];
    for (at, sign) in formula.char_indices() {
        let is_comparison = matches!(sign, '<' | '>')
            || ["==", "!="]
                .iter()
                .any(|own| formula[at..].starts_with(own));
        let innermost = has_compared.len() - 1;
        match sign {
            '(' => has_compared.push(false),
            ')' if innermost > 0 => has_compared.truncate(innermost),
            '&' | '|' | ',' => has_compared[innermost] = false,
            _ if is_comparison && std::mem::replace(&mut has_compared[innermost], true) => {
                return Err(Mistake::new(
                    at,
                    "comparisons do not chain; write a < t & t < b",
                ));
            }
            _ => {}
        }
    }
    Ok(())
}

fn tree(input: &mut Input<'_>) -> Parsed<Tree> {
    let nothing = cut_err(fail).context("a number, a name or a bracket");
    let prefix = alt((
        '-'.value(Prefix(6, |_, operand| Ok(operation("-", vec![operand])))),
        '+'.value(Prefix(6, |_, operand| Ok(operand))),
        '!'.value(Prefix(2, |_, operand| Ok(operation("!", vec![operand])))),
        nothing,
    ));
    expression(delimited(multispace0, operand, multispace0))
        .prefix(preceded(multispace0, prefix))
        .infix(infix)
        .parse_next(input)
}

fn operation(sign: &str, operands: Vec<Tree>) -> Tree {
    Tree::Call(
        Word {
            text: sign.to_owned(),
            at: 0,
        },
        operands,
    )
}

fn infix<'a>(input: &mut Input<'a>) -> Parsed<Operator<'a>> {
    macro_rules! fold {
        ($sign:literal) => {
            |_, left, right| Ok(operation($sign, vec![left, right]))
        };
    }
    let long = alt(("**", "<=", ">=", "==", "!=", "&&", "||"));
    let short = one_of(['^', '*', '/', '+', '-', '<', '>', '&', '|']).take();
    Ok(match alt((long, short)).parse_next(input)? {
        "^" | "**" => Infix::Right(7, fold!("^")),
        "*" => Infix::Left(5, fold!("*")),
        "/" => Infix::Left(5, fold!("/")),
        "+" => Infix::Left(4, fold!("+")),
        "-" => Infix::Left(4, fold!("-")),
        "<" => Infix::Neither(3, fold!("<")),
        ">" => Infix::Neither(3, fold!(">")),
        "<=" => Infix::Neither(3, fold!("<=")),
        ">=" => Infix::Neither(3, fold!(">=")),
        "==" => Infix::Neither(3, fold!("==")),
        "!=" => Infix::Neither(3, fold!("!=")),
        "&" | "&&" => Infix::Left(1, fold!("&")),
        _ => Infix::Left(0, fold!("|")),
    })
}

fn operand(input: &mut Input<'_>) -> Parsed<Tree> {
    let closing = cut_err(')').context("an operator or `)`");
    alt((number, name_or_call, delimited('(', tree, closing))).parse_next(input)
}

fn number(input: &mut Input<'_>) -> Parsed<Tree> {
    let mantissa = alt(((digit1, opt(('.', digit0))).void(), ('.', digit1).void()));
    let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1);
    (mantissa, opt(exponent))
        .take()
        .parse_to()
        .map(Tree::Number)
        .parse_next(input)
}

pub(super) fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

pub(super) fn continues_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn name_or_call(input: &mut Input<'_>) -> Parsed<Tree> {
    let at = input.current_token_start();
    let text = (one_of(starts_name), take_while(0.., continues_name))
        .take()
        .parse_next(input)?;
    let word = Word {
        text: text.to_owned(),
        at,
    };
    let closing = cut_err(')').context("an operator, a comma or `)`");
    let arguments = delimited((multispace0, '('), separated(1.., tree, ','), closing);
    Ok(match opt(arguments).parse_next(input)? {
        Some(arguments) => Tree::Call(word, arguments),
        None => Tree::Name(word),
    })
}
