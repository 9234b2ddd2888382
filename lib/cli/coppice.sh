#!/bin/sh
# The command that npm links onto the PATH. Deno would look for imports beside the link, so this
# follows it first. A global install has no project around it to tell Deno of npm's node_modules.
program="$(dirname "$(realpath "$0")")/bin.js"
flags="--no-config --node-modules-dir=manual --allow-read --allow-write --allow-env"
if [ "$1" = data ]; then flags="$flags --allow-net"; fi
case " $* " in *" --slurm"*) flags="$flags --quiet --allow-run=sbatch,squeue,scancel,scontrol" ;; esac
exec deno run $flags "$program" "$@"
