(set-option :opt.priority pareto)
(declare-const x Int)
(declare-const y Int)
(assert (and (<= 0 x 2) (<= 0 y 2) (<= (+ x y) 3)))
(maximize x)
(maximize y)
(check-sat)
(get-value (x y))
(check-sat)
(get-value (x y))
(check-sat)
(get-unsat-core)
(check-sat)
(get-value (x y))
; Another problem has another front.
(check-sat-assuming ((= x 2)))
(check-sat-assuming ((= x 2)))
;> sat
;> ((x 2) (y 1))
;> sat
;> ((x 1) (y 2))
;> unsat
;> (error "...there is no core...")
;> sat
;> ((x 2) (y 1))
;> sat
;> unsat
