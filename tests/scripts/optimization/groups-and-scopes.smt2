(set-option :produce-unsat-cores true)
(declare-const a Bool)
(declare-const x Int)
(assert (! (< 0 x 5) :named range))
(assert-soft a :id g :weight 2.5)
(push)
(assert-soft (not a) :weight 3 :id g)
(assert-soft (= x 2))
(check-sat)
(get-objectives)
(check-sat-assuming (a))
(get-objectives)
(check-sat-assuming ((> x 7)))
(get-unsat-core)
(pop)
(set-option :opt.priority box)
(maximize x)
(minimize x)
(check-sat)
(get-objectives)
(reset-assertions)
(get-objectives)
;> sat
;> (objectives
;> (g (/ 5.0 2.0))
;> ( 0)
;> )
;> sat
;> (objectives
;> (g 3)
;> ( 0)
;> )
;> unsat
;> (range (> x 7))
;> sat
;> (objectives
;> (g 0)
;> (x 4)
;> (x 1)
;> )
;> (objectives
;> )
