# Sourced by the checks that need the starter installed. It sets $repository: a local Maven repository that shares the
# user's downloads through links, but keeps our own artifacts to itself. .ci/run makes one for all checks.
repository=${INSTALLED_STARTER:-$work/repository}

# install_starter DIRECTORY: builds a copy of the project, in which no class of an earlier build can stand in for a
# deleted one.
install_starter() {
  mvn -B -q -Dmaven.repo.local="$repository" -f "$1" -Dquick -Dmaven.test.skip \
    -pl relaxed-pools-spring-boot-starter -am install >"$1/install.log" 2>&1 || { cat "$1/install.log"; exit 1; }
}

if [ -z "${INSTALLED_STARTER:-}" ]; then
  mkdir -p "$repository/io" "$work/tree"
  for group in ~/.m2/repository/* ~/.m2/repository/io/*; do
    link=$repository/${group#~/.m2/repository/}
    if [ -d "$group" ] && [ ! -e "$link" ] && [ "${group##*/}" != relaxedpools ]; then
      ln -s "$group" "$link"
    fi
  done
  tar -c --exclude=.git --exclude=target . | tar -x -C "$work/tree"
  install_starter "$work/tree"
fi
