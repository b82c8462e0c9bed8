//! The libraries' messages name the command's flags. Here they become Python's arguments.

/// Other words after `--` are the user's own, such as a program's options.
const FLAGS: &str = "baseline basis basis-size blank block channel-weights channels fresh header-rows id \
    known known-column known-scale layout level-order method out partial range repeats resamples \
    retry-failed reverse scale set sheet skip smoothing time truth truth-column value where window";
const SWITCHES: &str = "fresh retry-failed reverse";
/// A word after one of these is its value, if it is one of those.
const CHOOSING: &str = "known-scale layout method partial repeats scale time";
const CHOICES: &str = "auto complete crop linear log kmeans kmodels kmodels-adaptive kmodels-path kmodels-guided \
    rows columns long pairs plate mean first error row";

fn among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|own| own == word)
}

/// `--window` becomes `window=`, and `--partial complete` becomes `partial="complete"`.
pub(crate) fn as_arguments(message: impl ToString) -> String {
    let message = message.to_string().replace(" -k", " -k (k or n_clusters)");
    let (mut spelt, mut rest) = (String::new(), message.as_str());
    while let Some((before, after)) = rest.split_once("--") {
        let flag = leading_word(after);
        spelt += before;
        rest = &after[flag.len()..];
        if !among(flag, FLAGS) || before.ends_with(char::is_alphanumeric) || rest.starts_with('=') {
            spelt += &format!("--{flag}");
            continue;
        }
        let name = flag.replace('-', "_");
        spelt += &match value_after(flag, rest) {
            _ if among(flag, SWITCHES) => format!("{name}=True"),
            Some((value, later)) => {
                rest = later;
                match value.split_once('=').filter(|_| flag == "set") {
                    Some((key, value)) => format!("{key}={}", literal(value)),
                    None => format!("{name}={}", literal(value)),
                }
            }
            None => format!("{name}="),
        };
    }
    spelt + rest
}

fn leading_word(text: &str) -> &str {
    text.split(|mark: char| !mark.is_ascii_lowercase() && mark != '-')
        .next()
        .unwrap_or("")
}

/// The value that follows a flag, if that is clear, and what comes after it.
fn value_after<'a>(flag: &str, text: &'a str) -> Option<(&'a str, &'a str)> {
    let text = text.strip_prefix(' ')?;
    if let Some(quoted) = text.strip_prefix('\'') {
        return quoted.split_once('\'');
    }
    let word = text
        .split(' ')
        .next()?
        .trim_end_matches(['.', ',', ';', ')']);
    let is_prose = leading_word(word) == word && !(among(flag, CHOOSING) && among(word, CHOICES));
    (!is_prose && !word.starts_with('(')).then(|| (word, &text[word.len()..]))
}

fn literal(value: &str) -> String {
    match value.parse::<f64>() {
        Ok(_) => value.to_owned(),
        Err(_) => format!("\"{}\"", value.trim_matches('"')),
    }
}

pub(crate) fn sentences(remarks: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    remarks.into_iter().map(as_arguments).collect()
}
