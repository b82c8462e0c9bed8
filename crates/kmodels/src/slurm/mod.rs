//! Studies on Slurm, as sbatch(1), scontrol(1), squeue(1) and slurm.conf(5) describe it.

pub(crate) mod client;
pub(crate) mod jobs;
pub(crate) mod options;
