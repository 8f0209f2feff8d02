\ SCIP STATISTICS
\   Problem name     : _MPS_
\   Variables        : 10 (1 binary, 0 integer, 0 implicit integer, 9 continuous)
\   Constraints      : 11
Maximize
 Obj: +1 b +1 q +1 r +1 t +1 p
Subject to
 cap: +1 p +1 q +1 r +1 t <= +9
 ind_i1: b = 1 ->  +1 p +1 q <= +3
 indlhs_GC1: b = 0 ->  +1 q -1 r <= -1
 indrhs_GC1: b = 0 ->  -1 q +1 r <= +1
 ind_GC2: b = 0 ->  -1 r >= -4
Bounds
 0 <= b <= 1
 0 <= q <= 5
 0 <= r <= 5
 0 <= t <= 5
 0 <= p <= 5
Binaries
 b
SOS
 s0: S1:: p:1 q:2 only:3
 s1: S2:: t:-1.5 r:1e-07 q:2
End
