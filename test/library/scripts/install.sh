#!/usr/bin/env bash
# Installs the build, moves the tree, and uses each part of it.
source "$(dirname "$0")/common.sh"

cmake --install "$build" --prefix installed >/dev/null
prefix="$work/moved tree"
mv installed "$prefix"
expect "$(grep -rlF -e "$root" -e "$work" "$prefix"/lib*/cmake "$prefix/share" || true)" ""

cp -r "$tests/project" "outside project"
cmake -S "outside project" -B out -DCMAKE_PREFIX_PATH="$prefix" -DEMBEDDER="$root/docs/examples/embed.cpp"
cmake --build out
expect "$(out/client)" "12 3.14159"
out/embedder
echo "factor = 5" >"outside project/parts/factor.pr"
cmake --build out --target client
expect "$(out/client)" "20 3.14159"

grep -qxF '.B \-\-prefix PREFIX' "$prefix/share/man/man1/primrec.1"

source "$prefix/share/bash-completion/completions/primrec"
completions() {
  COMP_WORDS=("$prefix/bin/primrec" "$@")
  COMP_CWORD=$#
  _primrec "${COMP_WORDS[0]}" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
  echo "${COMPREPLY[*]}"
}
expect "$(completions comp)" compile
expect "$(completions compile a.pr --p)" "--prefix --python"
expect "$(completions compile --cpu n)" native
expect "$(completions run a)" ""

command -v dpkg-shlibdeps >/dev/null || exit 0
cpack --config "$build/CPackConfig.cmake" -D CPACK_DEBIAN_COMPRESSION_TYPE=zstd -B package
dpkg-deb --field package/primrec_*.deb Depends >depends
for package in libgmp10 libmpfr6 libtbb12 gcc; do grep -qw $package depends; done
dpkg-deb --extract package/primrec_*.deb unpacked
unpacked/usr/bin/primrec compile "$tests/inputs/other.pr" -o libother.so --python
expect "$(python3 -c 'import other; print(other.mul(6, 7))')" 43
