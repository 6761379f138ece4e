(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(declare-const l L)
(declare-const n Int)
(declare-const r Real)
(get-qe (exists ((h Int) (t L)) (= l (cons h t))))
(get-qe (exists ((k Int)) (= n (* 2 k))))
(get-qe (forall ((x Real)) (=> (< x r) (< x 3))))
(get-qe (forall ((x L)) (exists ((y L)) (> (_size y) (_size x)))))
(declare-fun f (Int) Int)
(get-qe (exists ((k Int)) (= n (f k))))
;> (not ((_ is nil) l))
;> (= 0 (mod n 2))
;> (not (< 3.0 r))
;> true
;> unknown
;! a quantified variable stands under an uninterpreted function
