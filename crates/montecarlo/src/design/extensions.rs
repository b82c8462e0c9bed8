//! Kinds of methods and of data, and metrics, that a program adds to the built-in ones.

use std::sync::Arc;

use clusterers::{Clusterer, OptionError, Settings};

use crate::external::method::Reply;
use crate::external::metric::CustomMetric;
use crate::external::requests::Request;
use crate::fault::Fault;
use crate::sources::source::DataSource;
use crate::values::Table;

pub(crate) type Function = dyn Fn(&Request) -> Result<Reply, Fault> + Send + Sync;
pub(super) type SourceConstructor =
    dyn Fn(&mut Settings, &Table) -> Result<Box<dyn DataSource>, OptionError> + Send + Sync;

pub(super) struct Extension<T> {
    pub(super) kind: String,
    /// Stands in for the digest of a script: rows of another version are computed again.
    pub(super) version: String,
    pub(super) code: T,
}

pub(super) enum OwnMethod {
    Clusterer(Arc<dyn Clusterer>),
    Function(Arc<Function>),
}

#[derive(Default)]
pub(super) struct Extensions {
    pub(super) methods: Vec<Extension<OwnMethod>>,
    pub(super) metrics: Vec<Extension<Arc<dyn CustomMetric>>>,
    pub(super) sources: Vec<Extension<Box<SourceConstructor>>>,
}

/// The latest that was added under a kind.
pub(super) fn find<'a, T>(extensions: &'a [Extension<T>], kind: &str) -> Option<&'a Extension<T>> {
    extensions.iter().rfind(|extension| extension.kind == kind)
}
