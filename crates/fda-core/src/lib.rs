//! Bases, smoothing and principal components for curves.
