; with: checked
(set-option :produce-unsat-cores true)
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(define-fun-rec app ((x L) (y L)) L (match x ((nil y) ((cons h t) (cons h (app t y))))))
(declare-const x L)
(declare-const y L)
(declare-const k Int)
(push 1)
(assert (! (= y nil) :named empty))
(assert (! (> k 0) :named idle))
(assert (! (distinct (app x y) x) :named differs))
(check-sat)
(get-unsat-core)
(pop 1)
(assert (distinct (app x y) x))
(check-sat)
(check-sat-assuming ((= y nil)))
(check-sat)
;> unsat
;> (empty differs)
;> sat
;> unsat
;> sat
