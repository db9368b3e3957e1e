primrec_test(optimize primrec_optimize primrec_explain primrec_lower primrec_plain fmt::fmt)
