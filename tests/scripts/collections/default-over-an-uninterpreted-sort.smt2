; expect: sat unsat sat
; One store may cover an uninterpreted sort, so it may change the default.
(declare-sort U 0)
(declare-const u U)
(declare-const a (Array U Int))
(check-sat-assuming ((distinct (default a) (default (store a u 1)))))
(assert (= a ((as const (Array U Int)) 0)))
(check-sat-assuming ((distinct (default a) 0)))
(assert (forall ((x U) (y U)) (= x y)))
(assert (= a (store ((as const (Array U Int)) 1) u 0)))
(assert (= (default a) 0))
(check-sat)
