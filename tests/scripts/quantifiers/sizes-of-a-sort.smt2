(declare-sort U 0)
(declare-datatype Pair ((pair (first U) (second U))))
(declare-const a U)
(declare-const b U)
(assert (forall ((x U)) (or (= x a) (= x b))))
(assert (distinct a b))
(check-sat)
(get-model)
(get-value ((forall ((x U)) (exists ((y U)) (distinct x y)))))
(check-sat-assuming ((exists ((p Pair) (q Pair) (r Pair) (s Pair)) (distinct p q r s))))
(check-sat-assuming ((exists ((p Pair) (q Pair) (r Pair) (s Pair) (t Pair)) (distinct p q r s t))))
;> sat
;> (
;> ; U has 2 values
;> (define-fun a () U (as @U_... U))
;> (define-fun b () U (as @U_... U))
;> )
;> (((forall ...) true))
;> sat
;> unsat
