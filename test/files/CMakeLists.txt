primrec_test(files primrec_test_shell Threads::Threads)
add_dependencies(test_files primrec)
