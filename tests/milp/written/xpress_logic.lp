\Written from user model (presolvestate=0x480061)
\Problem name:                                                                  
\FICO Xpress v9.9.1, Community, written 11:25:32, Dec 24, 2026

Maximize
OBJ: p + q + r + t + b + 0 only

Subject To
cap: p + q + r + t <= 9 
i1: b=1 ->  p + q <= 3 
GC1: b=0 ->  - q + r = 1 
GC2: b=0 ->  - r >= -4 

\Special Ordered Sets
s0: p + 2 q + 3 only = S1
s1: - 1.5 t + 1e-07 r + 2 q = S2

Bounds
p <= 5 
q <= 5 
r <= 5 
t <= 5 

Binaries
b 

End
