#!/bin/bash
# Builds an oracle on the nodes that Slurm gives. The arguments are those of `hyperdist build`:
#
#     sbatch conf/slurm.sbatch --job jobs/NAME.toml
#     sbatch --nodes 8 --cpus-per-task 32 conf/slurm.sbatch /shared/input --out /shared/my.oracle
#
# Each task is one process, with a worker for each of its CPUs. hyperdist is found on the PATH, or at $HYPERDIST.
#
#SBATCH --job-name=hyperdist
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=2
#SBATCH --output=hyperdist-%j.log
set -euo pipefail

# A secret for this job alone. It reaches the tasks in their environment, so no file or command line holds it.
HYPERDIST_SECRET=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export HYPERDIST_SECRET

# Some releases of Slurm do not pass the job's CPUs for each task on to its steps.
srun --export=ALL --cpus-per-task="$SLURM_CPUS_PER_TASK" "${HYPERDIST:-hyperdist}" build --slurm --log text "$@"
