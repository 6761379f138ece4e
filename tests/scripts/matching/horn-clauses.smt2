; expect: unsat
; It needs Horn clauses for list length and append refuted, since two lists of four make one of eight.
(set-logic HORN)
(declare-datatypes ((Train 0)) (((engine) (car (seats Int) (ahead Train)))))
(declare-fun cars (Train Int) Bool)
(declare-fun couple (Train Train Train) Bool)
(assert (cars engine 0))
(assert (forall ((s Int) (t Train) (n Int)) (=> (cars t n) (cars (car s t) (+ n 1)))))
(assert (forall ((u Train)) (couple engine u u)))
(assert (forall ((s Int) (t Train) (u Train) (v Train)) (=> (couple t u v) (couple (car s t) u (car s v)))))
(assert (forall ((t Train) (u Train) (v Train) (n Int))
  (=> (and (cars t 4) (cars u 4) (couple t u v) (cars v n) (> n 7)) false)))
(check-sat)
