; expect: unsat unsat unsat sat
; with: checked
(define-fun-rec total ((n Int)) Int (ite (<= n 0) 0 (+ n (total (- n 1)))))
(prove (forall ((n Int)) (=> (>= n 0) (= (* 2 (total n)) (* n (+ n 1))))))
(define-fun-rec steps ((i Int) (n Int)) Int (ite (< i n) (+ 1 (steps (+ i 1) n)) 0))
(prove (forall ((i Int) (n Int)) (=> (<= i n) (= (steps i n) (- n i)))))
(declare-datatype N ((z) (s (p N))))
(define-fun-rec ack ((m N) (n N)) N
  (match m ((z (s n)) ((s k) (match n ((z (ack k (s z))) ((s j) (ack k (ack m j)))))))))
(prove (forall ((m N) (n N)) (distinct (ack m n) z)))
(prove (forall ((n Int)) (= (* 2 (total n)) (* n (+ n 1)))))
