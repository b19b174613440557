OPENQASM 2.0;
include "qelib1.inc";
gate rk_toffoli_4_0_borrow a0,a1,a2,a3,a4,a5 {
  ccx a5,a0,a4;
  ccx a2,a3,a0;
  ccx a5,a0,a4;
  ccx a2,a3,a0;
  ccx a0,a1,a5;
  ccx a2,a3,a0;
  ccx a5,a0,a4;
  ccx a2,a3,a0;
  ccx a5,a0,a4;
  ccx a0,a1,a5;
}
gate rk_toffoli_3_1_borrow a0,a1,a2,a3,a4,a5 {
  x a0;
  rk_toffoli_4_0_borrow a0,a1,a2,a3,a4,a5;
  x a0;
}
gate rk_toffoli_3_0_borrow a0,a1,a2,a3,a4 {
  ccx a2,a4,a3;
  ccx a0,a1,a4;
  ccx a2,a4,a3;
  ccx a0,a1,a4;
}
gate rk_toffoli_5_0 a0,a1,a2,a3,a4,a5 {
  h a5;
  cu1(pi/2) a4,a5;
  rk_toffoli_4_0_borrow a0,a1,a2,a3,a4,a5;
  cu1(-pi/2) a4,a5;
  rk_toffoli_4_0_borrow a0,a1,a2,a3,a4,a5;
  cu1(pi/4) a3,a5;
  rk_toffoli_3_0_borrow a0,a1,a2,a3,a5;
  cu1(-pi/4) a3,a5;
  rk_toffoli_3_0_borrow a0,a1,a2,a3,a5;
  cu1(pi/8) a2,a5;
  ccx a0,a1,a2;
  cu1(-pi/8) a2,a5;
  ccx a0,a1,a2;
  cu1(pi/16) a1,a5;
  cx a0,a1;
  cu1(-pi/16) a1,a5;
  cx a0,a1;
  cu1(pi/16) a0,a5;
  h a5;
}
gate rk_fredkin_1_0 a0,a1,a2 {
  cx a2,a1;
  ccx a0,a1,a2;
  cx a2,a1;
}
gate rk_fredkin_0_1 a0,a1,a2 {
  x a0;
  rk_fredkin_1_0 a0,a1,a2;
  x a0;
}
gate rk_peres_1_0 a0,a1,a2 {
  ccx a0,a1,a2;
  cx a0,a1;
}
qreg q[6];
rk_toffoli_3_1_borrow q[1],q[0],q[2],q[3],q[4],q[5];
rk_toffoli_5_0 q[0],q[1],q[2],q[3],q[4],q[5];
rk_fredkin_0_1 q[0],q[1],q[2];
rk_peres_1_0 q[0],q[1],q[2];
// revkit_lite 1 bd888ee7 {"names": ["a b", "-c", "reset", "x", "1", "\u00e9"], "input_labels": ["a b", "-c", "reset", "x", "1", "\u00e9"], "output_labels": ["g", "g", "sum", "carry out", "1", "\u00e9"], "constants": [null, null, null, null, 0, 1], "garbage": [true, true, false, false, false, false], "buses": [["inputbus", "pair", [0, 1], null]]}
