; A counterexample at Int counts. A proof at Int, or one that counts constructors, is none for every sort.
(declare-datatype Box (par (a) ((box (content a)))))
(prove (par (a) (forall ((x a)) (and (<= x x) (exists ((y a)) (distinct x y))))))
(prove (par (a) (forall ((x a) (y a)) (<= x y))))
(prove (par (a) (forall ((x a)) (= (_size (box x)) 1))))
(prove (par (a) (forall ((x a)) (= (content (box x)) x))))
; expect: unknown sat unknown unsat
