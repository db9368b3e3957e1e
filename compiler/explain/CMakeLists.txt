primrec_component(explain primrec_optimize fmt::fmt)
