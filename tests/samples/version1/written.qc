.v a_b _c reset x 1 é
.i a_b _c reset x é
.o reset x 1 é

BEGIN
X _c
tof a_b _c reset x 1
X _c
tof a_b _c reset x 1 é
tof reset _c
X a_b
tof a_b _c reset
X a_b
tof reset _c
tof a_b _c reset
tof a_b _c
END
# revkit_lite 1 6dedb33f {"names": ["a b", "-c", "reset", "x", "1", "\u00e9"], "input_labels": ["a b", "-c", "reset", "x", "1", "\u00e9"], "output_labels": ["g", "g", "sum", "carry out", "1", "\u00e9"], "constants": [null, null, null, null, 0, 1], "buses": [["inputbus", "pair", [0, 1], null]]}
