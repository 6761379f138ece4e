; A list of three cells whose first number is twice its second, and then a list that contains itself.
(declare-datatype List ((nil) (cons (head Int) (tail List))))
(declare-const xs List)
(assert (= (_size xs) 4))
(assert (= (head xs) (* 2 (head (tail xs))) 6))
(check-sat)
(get-value (xs))
(assert (= xs (cons 6 xs)))
(check-sat)
