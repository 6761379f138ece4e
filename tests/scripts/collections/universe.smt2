; expect: sat unsat sat
; The universe holds every declared set, but not every literal one.
(declare-const s (Set Int))
(assert (= s (set.singleton 1)))
(check-sat-assuming ((not (set.member 2 (as set.universe (Set Int))))))
(check-sat-assuming ((not (set.member 1 (as set.universe (Set Int))))))
(check-sat-assuming ((= (set.complement s) (as set.empty (Set Int)))))
