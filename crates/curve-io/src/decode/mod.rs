//! From a path to bytes, and from bytes to text.

pub(crate) mod bytes;
pub(crate) mod text;
