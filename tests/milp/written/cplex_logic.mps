* ENCODING=ISO-8859-1
NAME          gurobi_logic.mps
ROWS
 N  OBJ     
 L  cap     
 L  i1      
 E  GC1     
 G  GC2     
COLUMNS
    p         OBJ                             1
    p         cap                             1
    p         i1                              1
    q         OBJ                             1
    q         cap                             1
    q         i1                              1
    q         GC1                            -1
    r         OBJ                             1
    r         cap                             1
    r         GC1                             1
    r         GC2                            -1
    t         OBJ                             1
    t         cap                             1
    MARK0000  'MARKER'                 'INTORG'
    b         OBJ                             1
    MARK0001  'MARKER'                 'INTEND'
    only      OBJ       0
RHS
    rhs       cap                             9
    rhs       i1                              3
    rhs       GC1                             1
    rhs       GC2                            -4
BOUNDS
 UP bnd       p                               5
 UP bnd       q                               5
 UP bnd       r                               5
 UP bnd       t                               5
 BV bnd       b       
SOS
 S1 s0
    p                               1
    q                               2
    only                            3
 S2 s1
    t                            -1.5
    r                            1e-7
    q                               2
INDICATORS
 IF i1        b                               1
 IF GC1       b                               0
 IF GC2       b                               0
ENDATA
