//! The libraries' messages, with Python's arguments in place of the command's flags.

pub(crate) fn as_arguments(message: impl ToString) -> String {
    kmodels::Language::Python.spell(message)
}

pub(crate) fn sentences(remarks: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    remarks.into_iter().map(as_arguments).collect()
}
