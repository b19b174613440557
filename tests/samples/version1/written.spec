.version 1.0
.numvars 2
.variables a_b _
.inputs a_b _
.outputs f0 f1
.begin
00
--
11
10
.end
# revkit_lite 1 359acddc {"input_names": ["a b", "#"]}
