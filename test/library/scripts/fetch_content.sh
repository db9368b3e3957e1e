#!/usr/bin/env bash
# Builds an outside project that gets primrec by FetchContent from a git repository.
#
# Compiling all of it again takes minutes. So unless REBUILD is set, a source that this build has compiled gives
# its object from there, apart from one in each layer, which shows that the flags are right.
source "$(dirname "$0")/common.sh"

mkdir repository
cp -r "$root"/{CMakeLists.txt,compiler,include,runtime} repository
git -C repository init --quiet --initial-branch=main
git -C repository add .
git -C repository -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit --quiet -m Sources

cat >reuse <<END
#!/bin/bash
object=\${*: -3:1}
built=\$(realpath -m "\$object")
built="$build/\${built#*/primrec-build/}"
[[ -f \$built && -z "${REBUILD:-}" && ! \$object =~ /(embedded|handle|session|linker)\.cpp ]] || exec "\$@"
cp "\$built" "\$object"
END
chmod +x reuse

cmake -S "$tests/project" -B out -G Ninja -DREPOSITORY="file://$work/repository" \
  -DCMAKE_CXX_COMPILER_LAUNCHER="$work/reuse" -DEMBEDDER="$root/docs/examples/embed.cpp"
cmake --build out
expect "$(out/client)" "12 3.14159"
out/embedder

# The outside project installs only what it asks to.
cmake --install out --prefix installed
expect "$(cd installed && find . -type f -printf '%f\n' | sort | xargs)" "libscale.so scale.h"
