\ENCODING=ISO-8859-1
\Problem name: gurobi_logic.mps

Minimize
 OBJ: p + q + r + t + b + 0 only
Subject To
 cap: p + q + r + t <= 9
 i1:  b = 1 -> p + q =< 3
 GC1: b = 0 -> - q + r  = 1
 GC2: b = 0 -> - r => -4
Bounds
 0 <= p <= 5
 0 <= q <= 5
 0 <= r <= 5
 0 <= t <= 5
 0 <= b <= 1
Binaries
 b 
SOS
 s0: S1 ::  p : 1  q : 2  only : 3
 s1: S2 ::  t : -1.5  r : 1e-7  q : 2
End
