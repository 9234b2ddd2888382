#!/bin/sh
# The command that npm links onto the PATH. Deno would look for imports beside the link, so this
# follows it first. Only `coppice data` may use the network.
program="$(dirname "$(realpath "$0")")/bin.js"
if [ "$1" = data ]; then
  exec deno run --allow-read --allow-write --allow-env --allow-net "$program" "$@"
fi
exec deno run --allow-read --allow-write --allow-env "$program" "$@"
