primrec_test(repl primrec_test_shell)
add_dependencies(test_repl primrec)
