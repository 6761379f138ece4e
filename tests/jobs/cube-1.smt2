; rdt-cdcl job, format 1: cube 1 of 2
(declare-datatype Colour ((red) (green) (blue)))
(declare-const a Colour)
(declare-const b Colour)
(assert (or (= a red) (= b green)))
(assert (distinct a b))
(assert true)
; cube
(assert (= true ((_ is green) b)))
(echo "job 2f9e4eec546d2fedd68e1cea93f065f9")
(set-option :dump-models true)
(check-sat)
