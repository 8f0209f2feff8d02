* FICO Xpress v9.9.1, Community, written 11:25:32, Dec 24, 2026
* Written from user model (presolvestate=0x480061)
NAME                  
OBJSENSE  MAXIMIZE
ROWS
 N  OBJ     
 L  cap     
 L  i1      
 E  GC1     
 G  GC2     
COLUMNS
    p         OBJ       1
    p         cap       1
    p         i1        1
    q         OBJ       1
    q         cap       1
    q         i1        1
    q         GC1       -1
    r         OBJ       1
    r         cap       1
    r         GC1       1
    r         GC2       -1
    t         OBJ       1
    t         cap       1
    b         OBJ       1
    only      OBJ       0
SETS
 S1 s0      
    s0        p         1
    s0        q         2
    s0        only      3
 S2 s1      
    s1        t         -1.5
    s1        r         1e-07
    s1        q         2
RHS
    RHS1      cap       9
    RHS1      i1        3
    RHS1      GC1       1
    RHS1      GC2       -4
BOUNDS
 UP BND1      p         5
 UP BND1      q         5
 UP BND1      r         5
 UP BND1      t         5
 BV BND1      b       
INDICATORS
 IF i1        b         1
 IF GC1       b         0
 IF GC2       b         0
ENDATA
