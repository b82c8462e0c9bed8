//! The reader, tested through its public interface.

mod decoding;
mod forms;
mod layouts;
mod levels;
mod output;
mod properties;
mod real_data;
mod refusals;
mod support;
mod tables;
mod times;
mod workbooks;
