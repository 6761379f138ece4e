; expect: unknown
; A designated value tells a sort parameter from a datatype, under a map too.
(set-option :selector-semantics designated)
(declare-datatype Opt (par (a) ((none) (some (get a)))))
(prove (par (a) (forall ((m (Array Int (Opt a))))
  (=> (= (select m 0) (select m 1)) (= (select ((_ map get) m) 0) (select ((_ map get) m) 1))))))
;! wrong selectors differ for datatypes
