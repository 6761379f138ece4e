; Every operator on literals, with Int where Real is wanted.
(check-sat)
(get-value ((- 7 2 1) (div (- 7) 2) (mod (- 7) 2) (abs -3) (/ 1 4) (+ 1 0.5) (to_int (- 0.5)) (to_real 2) (* 2 3 4)))
(get-value ((is_int 2.0) (is_int 2.5) ((_ divisible 3) 9) (< 1 2 2) (<= 1 2 2) (> 3 2 1) (>= 1 2)))
(get-value ((xor true true true) (=> false true false) (= 1 1 2) (distinct 1 2 1) (and) (or)))
;> sat
;> ((... 4) (... (- 4)) (... 1) (... 3) (... (/ 1.0 4.0)) (... (/ 3.0 2.0)) (... (- 1)) (... 2.0) (... 24))
;> ((... true) (... false) (... true) (... false) (... true) (... true) (... false))
;> ((... true) (... true) (... false) (... false) (... true) (... false))
