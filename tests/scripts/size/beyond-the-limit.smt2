; expect: error unknown
(declare-datatype N ((z) (s (p N))))
(declare-const x N)
(push 1)
(assert (= (_size 3) 1))
(pop 1)
(assert (> (_size x) 1000000000000))
(check-sat)
;! expected a datatype
;! a value needs over 20000000 constructors
