#!/usr/bin/env bash
# One shard for each task of a Slurm array. Options after the guide go to `permea shard`.
#
#   permea learn full --length 128 --output full.permea
#   sbatch --array=0-99 shards.sbatch full.permea --time 6h
#   permea import full.shards/*.permea
#
# A task that nears Slurm's time limit stores its work and requeues itself, so the budget may be
# longer than the limit. Submitting again runs only what is unfinished.
# The stream of a task is its index, plus PERMEA_FIRST_STREAM if that is set.
#
#SBATCH --job-name=permea
#SBATCH --time=4:00:00
#SBATCH --cpus-per-task=1
#SBATCH --mem=2G
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
#SBATCH --output=permea-%A_%a.log
#SBATCH --open-mode=append
set -euo pipefail

# A time limit that leaves no time for work must not use up an allocation.
readonly most_restarts=100

refuse() {
  echo "shards.sbatch: $1" >&2
  echo "Usage: sbatch --array=0-99 shards.sbatch GUIDE.permea --time 6h" >&2
  exit 2
}

[[ -n ${SLURM_ARRAY_TASK_ID:-} ]] || refuse "this is not a task of an array"
[[ -f ${1:-} ]] || refuse "the first argument must be a file from permea learn"
[[ ${PERMEA_FIRST_STREAM:-0} =~ ^[0-9]+$ ]] || refuse "PERMEA_FIRST_STREAM must be a whole number"
command -v permea >/dev/null || refuse "permea is not on the PATH of $HOSTNAME"

readonly guide=$1 folder=${1%.permea}.shards
readonly stream=$((10#${PERMEA_FIRST_STREAM:-0} + SLURM_ARRAY_TASK_ID))
mkdir -p -- "$folder/work"
# sbatch hands on the submitter's variables, but a server is used only if the options name it.
unset PERMEA_SERVER

# Slurm takes the end of this script for the end of the task, so it outlives every signal.
out_of_time=false
trap 'out_of_time=true; kill -TERM $! 2>/dev/null || true' USR1
trap 'kill -TERM $! 2>/dev/null || true' TERM

permea shard --guide "$guide" --stream "$stream" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  --data "$folder/work/$stream" --output "$folder/$stream.permea" "${@:2}" &
while kill -0 $! 2>/dev/null; do wait $! || true; done
wait $! && status=0 || status=$?

if ((status != 0)) && $out_of_time; then
  if ((${SLURM_RESTART_COUNT:-0} < most_restarts)); then
    scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
  else
    echo "shards.sbatch: unfinished after $most_restarts restarts; submit it again to continue" >&2
  fi
fi
exit "$status"
