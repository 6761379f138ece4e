(set-option :print-success true)
(set-option :print-success false)
(declare-const a Int)
(define-fun big () Bool (> a 9))
(assert (> (+ a 1 1) ; a comment
  0))
(push)
(assert (! (=> big (xor big big)) :named n))
(get-assertions)
(pop)
(get-assertions)
(check-sat-assuming ((>= a (- 7)) big (not big)))
(get-unsat-assumptions)
;> success
;> ((> (+ a 1 1) 0) (! (=> big (xor big big)) :named n))
;> ((> (+ a 1 1) 0))
;> unsat
;> (big (not big))
