//! The methods, a module each, and the names by which configs ask for them.

mod adaptive;
mod aligned_kmeans;
mod auto;
mod dtw_kmeans;
mod equal_sizes;
mod fpca_kmeans;
mod guided;
mod kmeans;
mod kmodels;
mod kshape;
mod mixture;
mod pam;
mod path;
mod slopes;
mod ward;

pub use adaptive::AdaptiveKModels;
pub use aligned_kmeans::AlignedKMeans;
pub use auto::Auto;
pub use dtw_kmeans::DtwKMeans;
use equal_sizes::EqualSizes;
pub use fpca_kmeans::FpcaKMeans;
pub use guided::GuidedKModels;
pub use kmeans::KMeans;
pub use kmodels::{Init, KModels};
pub use kshape::KShape;
pub use mixture::Mixture;
pub use pam::Pam;
pub use path::PathKModels;
use slopes::OnSlopes;
pub use ward::Ward;

use crate::clusterer::Clusterer;
use crate::error::OptionError;
use crate::settings::{Settings, suggest};

#[derive(Clone, Copy, PartialEq)]
enum Family {
    /// It cuts a score into levels, and so takes the option `sizes`.
    Ordered,
    Unordered,
    /// It is unordered, and reads `derivative` itself, since the warps that it finds on slopes
    /// must also move the curves.
    Aligning,
}

struct Kind {
    name: &'static str,
    family: Family,
    construct: fn(&mut Settings) -> Result<Box<dyn Clusterer>, OptionError>,
}

const REGISTRY: &[Kind] = &[
    Kind {
        name: "kmodels",
        family: Family::Ordered,
        construct: |settings| Ok(Box::new(KModels::from_settings(settings)?)),
    },
    Kind {
        name: "kmodels-adaptive",
        family: Family::Ordered,
        construct: |settings| Ok(Box::new(AdaptiveKModels::from_settings(settings)?)),
    },
    Kind {
        name: "kmeans",
        family: Family::Unordered,
        construct: |settings| Ok(Box::new(KMeans::from_settings(settings)?)),
    },
    Kind {
        name: "pam",
        family: Family::Unordered,
        construct: |_| Ok(Box::new(Pam)),
    },
    Kind {
        name: "fpca-kmeans",
        family: Family::Unordered,
        construct: |settings| Ok(Box::new(FpcaKMeans::from_settings(settings)?)),
    },
    Kind {
        name: "kmodels-path",
        family: Family::Ordered,
        construct: |_| Ok(Box::new(PathKModels)),
    },
    Kind {
        name: "auto",
        family: Family::Ordered,
        construct: |settings| Ok(Box::new(Auto::from_settings(settings)?)),
    },
    Kind {
        name: "mixture",
        family: Family::Unordered,
        construct: |settings| Ok(Box::new(Mixture::from_settings(settings)?)),
    },
    Kind {
        name: "ward",
        family: Family::Unordered,
        construct: |_| Ok(Box::new(Ward)),
    },
    Kind {
        name: "kmodels-guided",
        family: Family::Ordered,
        construct: |_| Ok(Box::new(GuidedKModels)),
    },
    Kind {
        name: "kshape",
        family: Family::Aligning,
        construct: |settings| Ok(Box::new(KShape::from_settings(settings)?)),
    },
    Kind {
        name: "dtw-kmeans",
        family: Family::Aligning,
        construct: |settings| Ok(Box::new(DtwKMeans::from_settings(settings)?)),
    },
    Kind {
        name: "aligned-kmeans",
        family: Family::Aligning,
        construct: |settings| Ok(Box::new(AlignedKMeans::from_settings(settings)?)),
    },
];

/// The names that [`method`] accepts.
pub fn kinds() -> Vec<&'static str> {
    REGISTRY.iter().map(|kind| kind.name).collect()
}

/// Whether a kind's clusters are levels in an order of its own, if it is one of the [`kinds`].
pub fn is_ordered(kind: &str) -> Option<bool> {
    Some(REGISTRY.iter().find(|entry| entry.name == kind)?.family == Family::Ordered)
}

/// Whether a kind aligns the curves in time, and so has a distance of its own.
#[doc(hidden)]
pub fn aligns(kind: &str) -> bool {
    (REGISTRY.iter()).any(|entry| entry.name == kind && entry.family == Family::Aligning)
}

/// The method of this kind, with the options that it reads from `settings`. Every kind takes
/// `derivative = 1`, to run on slopes, and the ordered ones take `sizes = "equal"`.
///
/// ```
/// let mut settings = clusterers::Settings::new(Default::default());
/// assert!(clusterers::method("kmeans", &mut settings).is_ok());
/// assert_eq!(settings.resolved()["starts"], 10);
/// ```
pub fn method(kind: &str, settings: &mut Settings) -> Result<Box<dyn Clusterer>, OptionError> {
    let Some(entry) = REGISTRY.iter().find(|entry| entry.name == kind) else {
        let advice = suggest(kind, &kinds());
        return Err(OptionError::new(
            "kind",
            format!("unknown method `{kind}`; {advice}"),
        ));
    };
    let mut method = (entry.construct)(settings)?;
    if entry.family != Family::Aligning && settings.count("derivative", 0, 0..=1)? == 1 {
        method = Box::new(OnSlopes(method));
    }
    if entry.family == Family::Ordered
        && settings.choice("sizes", &[("free", false), ("equal", true)])?
    {
        method = Box::new(EqualSizes(method));
    }
    settings.resolve_only_if_given("derivative");
    settings.resolve_only_if_given("sizes");
    Ok(method)
}
