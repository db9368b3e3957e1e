primrec_test(files primrec_test_shell Threads::Threads)
