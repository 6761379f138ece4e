(declare-sort U)
(declare-datatype Box ((box (content U))))
(declare-const a U)
(declare-const b Box)
(declare-const c U)
(declare-const n Int)
(assert (or (< n 0) (> n 9)))
; Values of U count up to renaming: three elements have five partitions.
(check-allsat (a b c))
(push)
(check-sat)
(block-model :literals)
(check-sat)
(block-model :literals)
(check-sat)
(pop)
(assert (and (= a c (content b)) (< 9 n 12)))
(check-sat)
(block-model :values)
(check-sat)
(block-model-values (n))
(check-sat)
;> sat
;> ((a ...) (b ...) (c ...))
;> ((a ...) (b ...) (c ...))
;> ((a ...) (b ...) (c ...))
;> ((a ...) (b ...) (c ...))
;> ((a ...) (b ...) (c ...))
;> ; 5 solutions, and no more
;> sat
;> sat
;> unsat
;> sat
;> sat
;> unsat
