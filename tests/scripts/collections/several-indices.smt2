; expect: unsat sat error
(declare-const heap (Array Int Bool Int))
(assert (= heap (store ((as const (Array Int Bool Int)) 0) 1 true 5)))
(check-sat-assuming ((distinct (select heap 1 false) 0)))
(check-sat-assuming ((= (select heap 1 true) 5)))
(assert (= (select heap 1 true 2) 5))
