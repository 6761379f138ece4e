; expect: sat
; Both calls of f give (hd nil), which is 5 in the search for a witness too.
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(define-fun-rec f ((x L)) Int (ite (= x nil) (hd x) (f (tl x))))
(assert (= (hd nil) 5))
(assert (forall ((b Bool)) (= (f (ite b nil (cons 1 nil))) 5)))
(check-sat)
