# Two Toffoli gates inside one pair of H gates.
.v a b Cin 0
.i a b Cin
.o a b Cin 0

BEGIN
H 0
Z a b 0
tof a b
Zd b Cin 0
H 0
X a
swap a b
END
