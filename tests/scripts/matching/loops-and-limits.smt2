; expect: unknown unsat unknown unknown
(set-option :smt.mbqi false)
(declare-fun f (Int) Int)
(declare-fun next (Int) Int)
(declare-const n Int)
(push 1)
(assert (forall ((x Int)) (! (< (f x) (f (next x))) :pattern ((f x)) :qid climbs)))
(assert (> (f n) 0))
(check-sat)
(check-sat-assuming ((< (f (next (next (next n)))) 3)))
(pop 1)
(push 1)
; No instance of so heavy a quantifier is within the limit on generations.
(assert (forall ((x Int)) (! (> (f (next x)) 0) :pattern ((f x)) :weight 1000)))
(assert (< (f n) (f (next n)) 0))
(check-sat)
(pop 1)
(assert (forall ((x Int)) (! (< (f x) (f (next x))) :pattern ((f x)))))
(assert (> (f n) 0))
(set-option :rlimit 100)
(check-sat)
;! there is a matching loop through climbs
;! too many instances
;! the resource limit was reached
