//! K-Models, its competitors, and scores for partitions of curves.
