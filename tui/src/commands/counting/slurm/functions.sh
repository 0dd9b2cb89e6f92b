submitted=

# A chain with a job missing cannot finish, so a failure takes back the jobs before it.
take_back() {
    [ -n "$submitted" ] || return 0
    unset SCANCEL_ACCOUNT SCANCEL_INTERACTIVE SCANCEL_NAME SCANCEL_PARTITION SCANCEL_QOS SCANCEL_STATE SCANCEL_USER SCANCEL_WCKEY
    case $job in *\;*) export SLURM_CLUSTERS="${job#*;}" ;; esac
    if scancel $submitted; then
        echo "Cancelled the jobs that were already submitted:$submitted" >&2
    else
        echo "These jobs could not be cancelled, and stay queued:$submitted" >&2
    fi
}
trap take_back EXIT
trap 'exit 1' HUP INT TERM

# submit STAGE DEPENDENCY LOG, with the job's text on standard input. It sets $id.
submit() {
    answer=$(sbatch --parsable ${after:+--dependency=$2$after --kill-on-invalid-dep=yes} --output="$3")
    # A site may print a banner around the number, or ignore --parsable.
    number='^[[:space:]]*(Submitted batch job )?([0-9]+(;[[:alnum:]_.-]+)?)[[:space:]]*$'
    printf '%s\n' "$answer" | sed -E "/$number/d" >&2
    found=$(printf '%s\n' "$answer" | sed -n -E "s/$number/\\2/p" | tail -n 1)
    if [ -z "$found" ]; then
        echo "sbatch gave no job number for the stage $1; look for the job with squeue" >&2
        exit 1
    fi
    job=$found
    id=${job%%;*}
    submitted=" $id$submitted"
    echo "$line_start$1 $job" >> "$list"
    echo "$1: job $id"
}
