\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  p + q + r + t + b + 0 only
Subject To
 cap: p + q + r + t <= 9
 i1: b = 1 -> p + q <= 3
 GC1: b = 0 -> - q + r = 1
 GC2: b = 0 -> - r >= -4
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 p <= 5
 q <= 5
 r <= 5
 t <= 5
Binaries
 b
SOS
 s0:  S1 :: p:1 q:2 only:3
 s1:  S2 :: q:2 r:1e-07 t:-1.5
End
