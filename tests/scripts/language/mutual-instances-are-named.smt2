(declare-datatypes ((Tree 1) (Forest 1))
  ((par (X) ((node (value X) (children (Forest X))))) (par (X) ((none) (some (first (Tree X)))))))
(declare-const f (Forest Int))
(assert (= f (some (node 2 (as none (Forest Int))))))
(check-sat)
(get-value (f))
;> sat
;> ((f ((as some (Forest Int)) ((as node (Tree Int)) 2 (as none (Forest Int))))))
