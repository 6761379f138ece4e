; expect: sat
; Both calls of f give (div 1 0), which is 5 in the search for a witness too.
(define-fun-rec f ((x Int)) Int (ite (<= x 0) (div 1 0) (f (- x 1))))
(assert (= (div 1 0) 5))
(assert (forall ((b Bool)) (= (f (ite b 0 1)) 5)))
(check-sat)
