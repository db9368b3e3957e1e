primrec_component(ir primrec_stack primrec_exact fmt::fmt)
