primrec_test(digits primrec_digits gmpxx)
