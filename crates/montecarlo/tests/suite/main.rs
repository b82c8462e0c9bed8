//! The library as a program uses it.

mod answers;
mod running;
mod standings;
mod studies;
