primrec_test(repl primrec_test_shell)
add_dependencies(test_repl primrec)
set_tests_properties(repl PROPERTIES
  ENVIRONMENT "LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp:print_suppressions=0")
