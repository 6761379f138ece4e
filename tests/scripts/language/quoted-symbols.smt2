; Names are quoted when they need it, and only then.
(declare-datatype |Größe| ((|let|) (|🙂|) (|plain|) (|1st|)))
(check-sat)
(get-value (|let| |🙂| plain |1st|))
(echo "say ""hi""")
;> sat
;> ((|let| |let|) (|🙂| |🙂|) (plain plain) (|1st| |1st|))
;> "say ""hi"""
