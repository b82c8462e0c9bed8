//! What to fit, and how.

use std::ops::RangeInclusive;
use std::sync::Arc;

use clusterers::{Clusterer, Clustering, Dataset, FitError, Settings};
use serde_json::{Map, Value};

use crate::amounts::Known;
use crate::error::{Error, ErrorKind};
use crate::preparation::Preparation;
use crate::program::Build;

/// A built-in method whose options have been checked.
#[derive(Clone)]
pub struct Method {
    kind: String,
    settings: Settings,
    clusterer: Arc<dyn Clusterer>,
}

impl Method {
    /// The method of one of the [`clusterers::kinds`], with its options as a config gives them.
    ///
    /// ```
    /// let options = [("scale".to_owned(), "log".into())];
    /// let method = analysis::Method::new("kmodels", options.into_iter().collect())?;
    /// assert_eq!(method.options()["min_size"], 1);
    /// # Ok::<(), analysis::Error>(())
    /// ```
    pub fn new(kind: &str, options: Map<String, Value>) -> Result<Self, Error> {
        let fault = |cause| Error::new(ErrorKind::Option, cause);
        let mut settings = Settings::new(options);
        let clusterer = clusterers::method(kind, &mut settings).map_err(fault)?;
        settings.refuse_unknown(&[]).map_err(fault)?;
        Ok(Self {
            kind: kind.to_owned(),
            settings,
            clusterer: clusterer.into(),
        })
    }

    /// The kind whose levels follow known samples.
    pub const GUIDED: &str = "kmodels-guided";

    /// Its kind.
    pub fn kind(&self) -> &str {
        &self.kind
    }

    /// Its options, defaults included.
    pub fn options(&self) -> &Map<String, Value> {
        self.settings.resolved()
    }

    pub(crate) fn aligns(&self) -> bool {
        clusterers::aligns(&self.kind)
    }

    /// Whether it can cut its levels on a log scale.
    pub fn has_scale(&self) -> bool {
        self.options().contains_key("scale")
    }

    /// Whether it does.
    pub fn is_log_scale(&self) -> bool {
        self.options()
            .get("scale")
            .is_some_and(|scale| scale == "log")
    }

    /// `auto` with the same options but for its second order, if this is `auto` with its first.
    pub(crate) fn for_second_order(&self) -> Option<Self> {
        let mut options = self.options().clone();
        let own = options.insert("order".into(), "second".into());
        let is_first = self.kind == "auto" && own.is_none_or(|order| order == "first");
        Self::new(&self.kind, options).ok().filter(|_| is_first)
    }

    /// A sentence on each option that was given but changes nothing.
    pub(crate) fn without_effect(&self) -> &[String] {
        self.settings.without_effect()
    }
}

/// K-Models, with its default options.
impl Default for Method {
    fn default() -> Self {
        Self::new("kmodels", Map::new()).expect("K-Models is built in, and needs no option")
    }
}

impl std::fmt::Debug for Method {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} {:?}", self.kind, self.options())
    }
}

/// The options of [`fit`](crate::fit()). The defaults are those of `kmodels fit`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// How levels are found.
    pub method: Method,
    /// The numbers of levels to choose from, within 2 to [`MOST_LEVELS`](Self::MOST_LEVELS).
    pub k: RangeInclusive<usize>,
    /// Makes the first level, and not the last, the one whose curves move most.
    pub reverse: bool,
    /// The seed of random starts and resamples.
    pub seed: u64,
    /// The number of resamples. By default there are 200, and down to 20 for many curves.
    pub resamples: Option<usize>,
    /// Known samples, from which every amount is estimated. The levels follow those amounts if the
    /// method is `kmodels-guided`.
    pub known: Option<Known>,
    /// How the curves are prepared.
    pub preparation: Preparation,
    /// The program to name in the model.
    pub program: Build,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            k: 2..=7,
            reverse: false,
            seed: 2026,
            resamples: None,
            known: None,
            preparation: Preparation::default(),
            program: Build::default(),
        }
    }
}

impl Options {
    /// The most levels that can be asked for.
    pub const MOST_LEVELS: usize = 30;
    /// The most resamples that can be asked for.
    pub const MOST_RESAMPLES: usize = 10_000;

    pub(crate) fn check(&self) -> Result<(), Error> {
        let fault = |message| Err(Error::new(ErrorKind::Option, message));
        let (first, last) = self.k.clone().into_inner();
        if first < 2 || first > last || last > Self::MOST_LEVELS {
            return fault(format!(
                "k must be a number from 2 to {}, or a range such as 2..7, not {first}..{last}",
                Self::MOST_LEVELS
            ));
        }
        if self.resamples > Some(Self::MOST_RESAMPLES) {
            return fault(format!(
                "there may be at most {} resamples",
                Self::MOST_RESAMPLES
            ));
        }
        Ok(())
    }

    /// `k` ordered levels. A method that has no order of its own gets the first component's.
    pub(crate) fn levels(
        &self,
        data: &Dataset<'_>,
        k: usize,
        seed: u64,
    ) -> Result<Clustering, FitError> {
        let mut levels = self.method.clusterer.cluster(data, k, seed)?;
        levels.order_along_first_component(data)?;
        if self.reverse {
            levels.reverse();
        }
        Ok(levels)
    }
}
