; expect: sat unknown unsat
(declare-sort U 0)
(declare-const u U)
(declare-const s (Set U))
(check-sat-assuming ((= (store (complement s) u true) ((as const (Set U)) true)) (select s u)))
; This holds just if U has one value, so it must not be refuted.
(check-sat-assuming ((= (store ((as const (Set U)) false) u true) ((as const (Set U)) true))))
(check-sat-assuming ((= s (complement s))))
