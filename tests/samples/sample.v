// A full adder in two styles
`timescale 1ns / 1ps
module half(input a, input b, output sum, output carry);
  xor (sum, a, b);
  and #1 g1 (carry, a, b);
endmodule

(* top = 1 *)
module adder(In, \c.in , out);
  input [1:0] In;
  input \c.in ;
  output [1:0] out;
  wire s, c;  /* the first half */
  half h(.a(In[0]), .b(In[1]), .sum(s), .carry(c));
  assign out = {s ? \c.in : c, s ^ \c.in };
endmodule
