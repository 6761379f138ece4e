; A model keeps the functions that equations define while other checks run.
(declare-fun f (Int) Int)
(declare-const x Int)
(declare-const r Real)
(assert (forall ((n Int)) (= (f n) (ite (<= n 0) 7 (+ 2 (f (- n 1)))))))
(assert (<= 1 x 5))
(push)
(minimize (f x))
(check-sat)
(get-objectives)
(get-value (x (f x) (f 20)))
(pop)
(push)
(assert-soft (= (f x) 13) :weight 2 :id s)
(assert-soft (= (f x) 0) :weight 5 :id s)
(check-sat)
(get-objectives)
(get-value (x (f 21)))
(pop)
(push)
(assert (<= r (f x)))
(maximize r)
(check-sat)
(get-value (x (f 22)))
(pop)
(assert (= x 2))
(get-consequences () (x))
(get-value ((f 23)))
;> sat
;> (objectives
;> ...((f x) 9)
;> )
;> ((x 1) ((f x) 9) ((f 20) 47))
;> sat
;> (objectives
;> ...(s 5)
;> )
;> ((x 3) ((f 21) 49))
;> sat
;> ((x 5) ((f 22) 51))
;> sat
;> ...(= x 2)...
;> (((f 23) 53))
