; A word is optimised as a number without a sign.
(declare-const x (_ BitVec 32)) (declare-const y (_ BitVec 32))
(assert (= (bvand x #x00000f0f) #x00000a00))
(assert (bvult x #x00010000))
(assert (bvugt y x))
(maximize x)
(minimize y)
(check-sat)
(get-value (x y))
;> sat
;> ((x #x0000faf0) (y #x0000faf1))
