//! The program as its users meet it: through its arguments, files and exit status.

mod check;
mod compatibility;
mod config;
#[cfg(unix)]
mod developing;
mod external;
mod figures;
mod fit;
#[cfg(unix)]
mod formulas;
mod manual;
mod orders;
mod outside;
#[cfg(unix)]
mod reading;
mod resume;
mod shards;
mod sim;
mod slurm;
mod sources;
mod support;
