; expect: unsat
(declare-const || (Set Int))
(assert (set.member 1 ||))
(assert (not (set.member 1 (as set.universe (Set Int)))))
(check-sat)
