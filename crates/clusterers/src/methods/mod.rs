//! The methods, a module each, and the names by which configs ask for them.

mod adaptive;
mod fpca_kmeans;
mod kmeans;
mod kmodels;
mod pam;
mod starts;

pub use adaptive::AdaptiveKModels;
pub use fpca_kmeans::FpcaKMeans;
pub use kmeans::KMeans;
pub use kmodels::{Init, KModels};
pub use pam::Pam;

use crate::clusterer::Clusterer;
use crate::error::OptionError;
use crate::settings::{Settings, suggest};

type Constructor = fn(&mut Settings) -> Result<Box<dyn Clusterer>, OptionError>;

const REGISTRY: &[(&str, Constructor)] = &[
    ("kmodels", |settings| {
        Ok(Box::new(KModels::from_settings(settings)?))
    }),
    ("kmodels-adaptive", |settings| {
        Ok(Box::new(AdaptiveKModels::from_settings(settings)?))
    }),
    ("kmeans", |settings| {
        Ok(Box::new(KMeans::from_settings(settings)?))
    }),
    ("pam", |_| Ok(Box::new(Pam))),
    ("fpca-kmeans", |settings| {
        Ok(Box::new(FpcaKMeans::from_settings(settings)?))
    }),
];

/// The names that [`method`] accepts.
pub fn kinds() -> Vec<&'static str> {
    REGISTRY.iter().map(|(kind, _)| *kind).collect()
}

/// The method of this kind, with the options that it reads from `settings`.
///
/// ```
/// let mut settings = clusterers::Settings::new(Default::default());
/// assert!(clusterers::method("kmeans", &mut settings).is_ok());
/// assert_eq!(settings.resolved()["starts"], 10);
/// ```
pub fn method(kind: &str, settings: &mut Settings) -> Result<Box<dyn Clusterer>, OptionError> {
    match REGISTRY.iter().find(|(name, _)| *name == kind) {
        Some((_, construct)) => construct(settings),
        None => {
            let advice = suggest(kind, &kinds());
            Err(OptionError::new(
                "kind",
                format!("unknown method `{kind}`; {advice}"),
            ))
        }
    }
}
