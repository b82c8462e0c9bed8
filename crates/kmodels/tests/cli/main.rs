//! The program as its users meet it: through its arguments, files and exit status.

mod account;
mod aligning;
mod amounts;
mod answers;
mod awkward;
mod channels;
mod check;
mod compatibility;
mod config;
#[cfg(unix)]
mod developing;
#[cfg(unix)]
mod doors;
mod external;
mod figures;
mod fit;
mod formulas;
#[cfg(unix)]
mod manual;
mod metrics;
mod orders;
mod outside;
mod paper;
mod partial;
mod published;
mod reading;
#[cfg(unix)]
mod recheck;
mod resume;
mod shards;
mod sim;
#[cfg(unix)]
mod slurm;
#[cfg(unix)]
mod sources;
mod starters;
mod support;
