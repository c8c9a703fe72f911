#!/bin/sh
# Usage: generate-secrets.sh FILE...
# Fills each file that is missing with a random secret, and never changes one that is there.
set -eu

for file; do
  [ -s "$file" ] && continue
  rm -f "$file.new"
  node -p 'require("node:crypto").randomBytes(32).toString("hex")' > "$file.new"
  # Each container reads as another user. What keeps a secret private is who mounts its volume.
  chmod 444 "$file.new"
  sync "$file.new"
  mv "$file.new" "$file"
  echo "Generated $file"
done
