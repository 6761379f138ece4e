; rdt-cdcl job, format 1: cube 2 of 2
(declare-datatype Colour ((red) (green) (blue)))
(declare-const a Colour)
(declare-const b Colour)
(assert (or (= a red) (= b green)))
(assert (distinct a b))
(assert true)
; cube
(assert (= false ((_ is green) b)))
(echo "job 9167f76f6255690f63ec5b32d28f50c5")
(set-option :dump-models true)
(check-sat)
