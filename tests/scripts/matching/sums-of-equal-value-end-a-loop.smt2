; expect: unknown
; Dropping nothing twice gives ever new sums, which all equal zero. They count as one, so the matches run out.
(set-option :smt.mbqi false)
(declare-sort Items 0)
(declare-fun drop (Items Int) Items)
(declare-const items Items)
(declare-const none Int)
(assert (forall ((s Items) (m Int) (n Int))
  (! (= (drop (drop s m) n) (drop s (+ m n))) :pattern ((drop (drop s m) n)))))
(assert (<= 0 none 0))
(assert (= (drop items none) items))
(check-sat)
;! the patterns give no further instance
