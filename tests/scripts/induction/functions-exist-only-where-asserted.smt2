; with: interactive
(declare-const g (=> Bool Bool))
(push)
(assert-not (forall ((f (=> Bool Bool))) (= (@ f true) (@ g true))))
(check-sat)
(assert-not (exists ((f (=> Bool Bool))) (distinct (@ f true) (@ g true))))
(check-sat)
(pop)
(assert-soft (exists ((f (=> Bool Bool))) (distinct (@ f true) (@ g true))) :weight -1)
;> sat
;> (error "...quantifying over them...")
;> unknown
;> (error "...quantifying over them...")
