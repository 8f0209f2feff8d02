NAME 
OBJSENSE MAX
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
    MARKER    'MARKER'                 'INTORG'
    b         OBJ       1
    MARKER    'MARKER'                 'INTEND'
    only      OBJ       0
RHS
    RHS1      cap       9
    RHS1      i1        3
    RHS1      GC1       1
    RHS1      GC2       -4
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 UP BND1      p         5
 UP BND1      q         5
 UP BND1      r         5
 UP BND1      t         5
 BV BND1      b       
SOS
 S1 s0
    p            1
    q            2
    only         3
 S2 s1
    q            2
    r            1e-07
    t            -1.5
INDICATORS
 IF i1        b         1
 IF GC1       b         0
 IF GC2       b         0
ENDATA
