; expect: sat sat unknown unknown
(declare-const x Int)
(define-fun-rec collatz ((n Int)) Bool (or (= n 1) (collatz (ite (= (mod n 2) 0) (div n 2) (+ (* 3 n) 1)))))
(check-sat-assuming ((collatz 6)))
(define-fun-rec spin ((n Int)) Int (ite (> n 0) n (spin n)))
(check-sat-assuming ((= (spin x) 4) (> x 0)))
(push 1)
; Its call moves both ways, so a path can meet itself.
(define-fun-rec swing ((n Int)) Int (+ 1 (ite (> n 0) (swing (- n 1)) (swing (+ n 1)))))
(check-sat)
(pop 1)
; No integer can be halved for ever.
(define-fun-rec odd ((n Int)) Int (+ 1 (* 2 (odd (+ n 1))) (* 2 n)))
(check-sat)
;! swing is not shown to terminate; if it does, pass --assume-terminating
;! odd is not shown to terminate
