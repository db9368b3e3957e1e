primrec_component(test_shell)
target_compile_definitions(primrec_test_shell PRIVATE PRIMREC_BINARY_DIR="${primrec_BINARY_DIR}")
