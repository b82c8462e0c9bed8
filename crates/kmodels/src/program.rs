use analysis::Build;

/// The release, and the commit if it is known.
pub(crate) const VERSION: &str = env!("KMODELS_VERSION");

/// This build of the program, as models and manifests name it.
pub fn program() -> Build {
    Build::new(
        env!("CARGO_PKG_VERSION"),
        option_env!("KMODELS_COMMIT"),
        env!("KMODELS_SOURCE_DIGEST"),
    )
}
