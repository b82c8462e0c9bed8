//! Behaviour of the methods and scores, through the public interface.

mod adaptive;
mod aligning;
mod auto;
mod channels;
mod conformance;
mod kmodels;
mod mixture;
mod options;
mod order;
mod path;
mod reference;
mod support;
