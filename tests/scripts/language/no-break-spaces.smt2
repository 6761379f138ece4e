; They part tokens, and stay in strings.
;> unsat
;> "a b"
(declare-const voilà Int) 
(assert (< voilà 1 voilà))
(check-sat)
(echo "a b")
