; expect: sat
; The universe holds the declared sets. A variable of a conjecture is none of them.
(prove (forall ((s (Set Int))) (set.subset s (as set.universe (Set Int)))))
