//! The one scale on which readings are compared. A lead of [`CLEAR_LEAD`] settles the matter.

pub(crate) const CLEAR_LEAD: i32 = 2;

/// The headings mark every column of times.
pub(crate) const MARKED: i32 = 18;
/// Times run across the header, and ids down the side.
pub(crate) const FRAMED: i32 = 16;
/// A heading names the times.
pub(crate) const NAMED: i32 = 14;
/// Numbers run in order as times do.
pub(crate) const ORDERED: i32 = 7;
/// They are in order, but could as well be ids or doses.
pub(crate) const PLAUSIBLE: i32 = 5;
/// Nothing speaks for the reading but custom.
pub(crate) const CUSTOMARY: i32 = 3;
/// The reading is possible. Any less, and it is not taken unless the user asks for it.
pub(crate) const POSSIBLE: i32 = 1;
/// The reading is taken only if the user asks for it.
pub(crate) const ON_REQUEST: i32 = -1;
