; with: interactive
; expect: error error error error error sat
(assert (and (! true :named n) 1))
(declare-datatype Loop ((loop (again Loop))))
(declare-datatype Twice ((a) (a)))
(assert (= 1x {))
)
(declare-datatype Loop ((loop)))
(declare-datatype Twice ((a)))
(declare-const n Loop)
(assert (= n loop))
(check-sat)
