; expect: unsat
(declare-sort U 0)
(declare-fun r (U U) Bool)
(assert (exists ((y U)) (forall ((x U)) (r x y))))
(assert (forall ((y U)) (exists ((x U)) (not (r x y)))))
(check-sat)
