;> sat
;> ((a (store (store ((as const (Array Int Int)) 7) 1 2) 3 4)) ((default a) 7) (s (store ((as const (Set Int)) true) 5 false)))
(declare-const a (Array Int Int))
(declare-const s (Set Int))
(assert (= a (store (store ((as const (Array Int Int)) 7) 3 4) 1 2)))
(assert (= (complement s) (store ((as const (Set Int)) false) 5 true)))
(check-sat)
(get-value (a (default a) s))
