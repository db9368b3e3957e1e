primrec_test(syntax primrec_syntax)
