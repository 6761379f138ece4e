; expect: unsat
; with: checked print-induction
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(define-fun-rec app ((x L) (y L)) L (match x ((nil y) ((cons h t) (cons h (app t y))))))
(define-fun-rec rev ((x L)) L (match x ((nil nil) ((cons h t) (app (rev t) (cons h nil))))))
(prove (forall ((x L)) (= (rev (rev x)) x)))
;! lemma 1: (forall
;! by induction on x!
;! claim: (forall ((x!0 L)) (= (rev (rev x!0)) x!0))
;! by induction on x!0, with lemma
