; expect: error error unknown error error unknown
; with: interactive
; These are no typing mistakes, so what is asserted about them is not forgotten.
(push 1)
(declare-const x (Nullable Int))
(assert (distinct x x))
(check-sat)
(pop 1)
(declare-datatype N :subterm below ((z) (s (p N))))
(assert (exists ((n N)) (below (s n) n)))
(check-sat)
