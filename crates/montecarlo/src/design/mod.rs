//! A config or Rust values, checked into a [`Study`](study::Study), and the manifest that
//! records it.

mod axes;
pub(crate) mod builder;
mod config;
pub(crate) mod custom_metrics;
mod data;
pub(crate) mod entries;
mod extensions;
pub(crate) mod figures;
pub(crate) mod manifest;
mod method_keys;
pub(crate) mod methods;
mod metrics;
pub(crate) mod overrides;
pub(crate) mod provenance;
mod reading;
mod relocation;
pub(crate) mod shard;
pub(crate) mod study;
mod syntax;
mod top_level;
pub(crate) mod wording;
