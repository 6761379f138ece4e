; expect: sat sat sat unknown unknown unsat
(declare-datatype N ((z) (s (p N))))
(define-fun-rec ack ((m N) (n N)) N
  (match m ((z (s n)) ((s k) (match n ((z (ack k (s z))) ((s j) (ack k (ack m j)))))))))
(define-fun-rec sum ((n Int)) Int (ite (<= n 0) 1 (+ n (sum (- n 1)))))
(define-fun-rec count ((i Int) (n Int)) Int (ite (< i n) (+ 1 (count (+ i 1) n)) 0))
(define-funs-rec ((even ((n N)) Bool) (odd ((n N)) Bool))
  ((or (= n z) (odd (p n))) (and ((_ is s) n) (even (p n)))))
(declare-const x N)
(declare-const k Int)
(check-sat-assuming ((= (ack (s z) x) (s (s (s z)))) (odd x)))
(check-sat-assuming ((= (sum k) 56)))
(check-sat-assuming ((= (count 3 k) 4)))
(push 1)
(define-fun-rec down ((n Int)) Int (ite (= n 0) 0 (* 2 (down (- n 1)))))
(check-sat)
(pop 1)
(define-fun-rec unguarded ((n N)) N (s (unguarded (p n))))
(check-sat)
(check-sat-assuming ((= (unguarded x) z)))
;! the definition of down is not shown to terminate
;! the definition of unguarded is not shown to terminate
