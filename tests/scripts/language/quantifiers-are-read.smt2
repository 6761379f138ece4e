; Attributes are accepted, and bound names end with their quantifier.
(declare-fun f (Int) Int)
(assert (! (forall ((x Int)) (! (exists ((y Int)) (< (f x) y)) :pattern ((f x)) :qid up)) :named unbounded))
(get-assertions)
(assert (forall ((x Int)) (! (< x 0) :named open)))
(assert (< x 0))
;> ((! (forall ((x Int)) (! (exists ((y Int)) (< (f x) y)) :pattern ((f x)) :qid up)) :named unbounded))
;> (error "...a named term cannot hold...")
;> (error "...unknown symbol x")
