primrec_test(series primrec_series)
