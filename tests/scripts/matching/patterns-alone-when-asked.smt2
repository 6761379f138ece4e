; expect: unknown unsat
; The axiom is inconsistent, and holds up only while its pattern fires on no wrong term.
(set-option :smt.mbqi false)
(declare-datatype Chunk ((nothing) (both (one Chunk) (other Chunk))))
(declare-fun box (Bool) Chunk)
(declare-fun unbox (Chunk) Bool)
(assert (forall ((c Chunk)) (! (= c (box (unbox c))) :pattern ((unbox c)))))
(check-sat)
(assert (distinct (box (unbox nothing)) nothing))
(check-sat)
;! the patterns give no further instance
