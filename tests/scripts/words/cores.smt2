(set-option :produce-unsat-cores true)
(declare-const x (_ BitVec 16)) (declare-const y (_ BitVec 16))
(assert (! (= (bvmul x y) #x0101) :named odd))
(assert (! (bvult y #x1000) :named small))
(assert (! (= (bvand x #x0001) #x0000) :named even))
(check-sat)
(get-unsat-core)
;> unsat
;> (odd even)
