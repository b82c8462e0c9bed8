//! The program as its users meet it: through its arguments, files and exit status.

mod check;
mod config;
#[cfg(unix)]
mod external;
mod fit;
mod outside;
#[cfg(unix)]
mod resume;
mod sim;
mod support;
