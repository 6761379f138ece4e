; expect: unsat unsat
(set-option :smt.mbqi false)
(declare-const heap (Array Int Int))
(declare-const later (Array Int Int))
(declare-const p Int)
(declare-const q Int)
(assert (forall ((r Int)) (! (>= (select heap r) 0) :pattern ((select heap r)))))
(assert (= later (store heap p 5)))
; The read of `heap` is in no assertion.
(check-sat-assuming ((< (select later q) 0)))
(assert (forall ((r Int)) (! (= (select heap r) (select later r)) :pattern ((select later r)))))
(check-sat-assuming ((distinct heap later)))
