; expect: unsat
; The pop takes the default back, also in an export.
(set-option :global-declarations true)
(set-option :selector-semantics designated)
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(push 1)
(define-selector-default hd 7)
(pop 1)
(assert (= (hd nil) 7))
(check-sat)
