; with: interactive
; expect: error error error error error error error error error error sat
(declare-const x (_ BitVec 8))
(declare-const none (_ BitVec 0))
(assert (= x #b012))
(assert (= x (bvadd x #b1)))
(assert (= x ((_ extract 8 1) x)))
(assert (bvult 1 2))
(push 1)
(declare-const huge (_ BitVec 4294967296))
(assert (= x ((_ zero_extend 99999999999999999999) x)))
(assert (= x ((_ repeat 1000000000) x)))
(assert (= x (_ bv1 1000000000)))
(assert (= x ((_ int2bv 1000000000) 1)))
(pop 1)
(check-sat)
;! at least one bit
;! expected binary digits
;! (_ BitVec 8)
;! a high bit below 8
;! a bit-vector
;! beyond the limit of 65536 bits
