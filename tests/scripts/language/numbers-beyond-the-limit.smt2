; Repeated squaring ends in `unknown` at once, and what does not need the number is still decided.
;> unknown
;> (:reason-unknown ...65536 bits...)
;> unsat
;> sat
(define-fun s ((v Int)) Int (* v v))
(define-fun s4 ((v Int)) Int (s (s (s (s v)))))
(define-fun s16 ((v Int)) Int (s4 (s4 (s4 (s4 v)))))
(define-const huge Int (s16 (s16 (s16 3))))
(declare-const y Int)
(check-sat-assuming ((> y huge)))
(get-info :reason-unknown)
(check-sat-assuming ((> y huge) (< y huge)))
(reset-assertions)
(declare-const z Int)
(check-sat-assuming ((> z (* 18446744073709551616 18446744073709551616))))
