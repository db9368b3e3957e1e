primrec_component(bench_harness)
target_compile_definitions(primrec_bench_harness PRIVATE
  PRIMREC_SOURCE_DIR="${primrec_SOURCE_DIR}" PRIMREC_BINARY_DIR="${primrec_BINARY_DIR}")
