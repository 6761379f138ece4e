; expect: sat
(declare-const a (Array Int Int))
(assert (forall ((i Int)) (> (select a i) 5)))
(assert (distinct (select a 1) (select a 2)))
(check-sat)
