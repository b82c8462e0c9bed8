//! Behaviour of the methods and scores, through the public interface.

mod adaptive;
mod conformance;
mod kmodels;
mod reference;
mod support;
