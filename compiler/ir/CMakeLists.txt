primrec_component(ir primrec_exact fmt::fmt)
