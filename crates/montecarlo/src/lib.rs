//! Reproducible simulation studies of curve clustering.
