# Sourced by the checks that install our artifacts. It makes $work/repository: a local Maven repository that shares the
# user's downloads through links, but keeps our own artifacts to itself.
mkdir -p "$work/repository/io"
for group in ~/.m2/repository/* ~/.m2/repository/io/*; do
  link=$work/repository/${group#~/.m2/repository/}
  if [ -d "$group" ] && [ ! -e "$link" ] && [ "${group##*/}" != relaxedpools ]; then
    ln -s "$group" "$link"
  fi
done
