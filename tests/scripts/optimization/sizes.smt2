(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(define-fun-rec sum ((l L)) Int (match l ((nil 0) ((cons h t) (+ h (sum t))))))
(declare-const x L)
(push)
(assert (= (_size x) 3))
(maximize (sum x))
(check-sat)
(get-objectives)
(pop)
(assert (distinct x nil))
(maximize (_size x))
(check-sat)
(get-objectives)
;> sat
;> (objectives
;> ((sum x) oo)
;> )
;> sat
;> (objectives
;> ((_size x) oo)
;> )
