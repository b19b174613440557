# The second output is free on one row.
.version 1.0
.numvars 2
.variables a Cin
.inputs a Cin
.outputs f g
.constants --
.garbage --
.begin
00
1-
11
01
.end
