; with: interactive
; There are only four such functions, so five boxes cannot differ.
(declare-datatype Box ((box (held (=> Bool Bool)))))
(declare-const a Box)
(declare-const b Box)
(declare-const c Box)
(declare-const d Box)
(declare-const e Box)
(assert (@ (held a) true))
(check-sat)
(assert (distinct a b c d e))
(check-sat)
;> sat
;> (error "...comparing functions...")
;> unknown
