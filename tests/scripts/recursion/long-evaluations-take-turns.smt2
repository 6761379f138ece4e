; Narrowing does not hold up a check with an evaluation that is very long, or has no end.
; expect: unsat sat unsat
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(define-fun-rec reaches-zero ((n Int)) Bool (ite (= n 0) true (reaches-zero (- n 1))))
(define-fun-rec depth ((n Int)) Int (ite (<= n 0) 0 (+ 1 (depth (- n 1)))))
(define-fun-rec from ((x Int) (n Int)) L (ite (<= n 0) nil (cons x (from (+ x 1) (- n 1)))))
(define-fun-rec negative ((l L) (is-read Bool)) Bool
  (match l ((nil false) ((cons h t) (ite (and is-read (< h 0)) (negative t true) (negative t (not is-read)))))))
(declare-const x Int)
; It comes before the first choice.
(check-sat-assuming ((reaches-zero (- 1)) (not (reaches-zero (- 3)))))
; One that ends is started again until it has the fuel.
(check-sat-assuming ((= (depth 10000) (+ 9998 (depth x)))))
; Two conjuncts read alternate members of a list, so each keeps waiting for the other.
(assert (let ((l (from (+ x 1) 100000000))) (and (not (negative l true)) (not (negative l false)))))
(declare-const y Int)
(assert (and (= (depth (+ y 1)) 3) (< y 1)))
(check-sat)
