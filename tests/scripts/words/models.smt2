; A width that is a multiple of four prints in hexadecimal, and any other in binary.
(declare-const x (_ BitVec 12))
(declare-const y (_ BitVec 3))
(declare-const wide (_ BitVec 72))
(assert (= (bvmul x #x003) #x001))
(assert (= y ((_ extract 4 2) x)))
(assert (= (bvadd wide (_ bv1 72)) (_ bv0 72)))
(check-sat)
(get-value (x y wide (sbv_to_int x) ((_ int2bv 4) (- 2)) (_ bv257 8)))
;> sat
;> ((x #xaab) (y #b010) (wide #xffffffffffffffffff) ((sbv_to_int x) (- 1365)) (((_ int2bv 4) (- 2)) #xe) ((_ bv257 8) #x01))
