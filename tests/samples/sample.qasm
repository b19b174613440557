// Two registers and two definitions.
OPENQASM 2.0;
include "qelib1.inc";
gate maj a,b,c { cx c,b; cx c,a; ccx a,b,c; }
gate root(k) a,b { h b; cu1(k*pi/4) a,b; h b; }
qreg In[2];
qreg out[2];
creg c[2];
maj In[0],In[1],out[0];
barrier In;
cx In,out;
root(4) In[0],out[1];
