#!/usr/bin/env bash
# Runs the threaded client on a library whose runtime is built with ThreadSanitizer.
source "$(dirname "$0")/common.sh"

cmake --build "$build" --parallel "$(nproc)" --target thread_sanitized_runtime
cat >linker <<END
#!/bin/bash
exec "$CC" "\${@/*libprimrec_runtime.a/"$build/test/library/libthread_sanitized_runtime.a"}"
END
chmod +x linker
CC=./linker "$build/primrec" compile "$tests/inputs/sample.pr" -o sample.o
nm sample.o >symbols
grep -q __tsan_read8 symbols

"$CC" -fsanitize=thread -I. "$tests/clients/threads.c" sample.o -lmpfr -lgmp -ltbb -lstdc++ -lm -o threads
TSAN_OPTIONS=halt_on_error=1 ./threads
