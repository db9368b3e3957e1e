primrec_test(exact primrec_exact)
