primrec_test(real primrec_real gmpxx)
