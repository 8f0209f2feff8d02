* SCIP STATISTICS
*   Problem name     : _MPS_
*   Variables        : 10 (1 binary, 0 integer, 0 implicit integer, 9 continuous)
*   Constraints      : 11
NAME          _MPS_
OBJSENSE
  MAX
ROWS
 N  Obj 
 L  cap 
 L  i1 
 L  GC1 
 G  GC2 
 L  indlin_indlhs_GC1 
COLUMNS
    INTSTART             'MARKER'                                       'INTORG'                                      
    b                    Obj                                         1 
    INTEND               'MARKER'                                       'INTEND'                                      
    p                    Obj                                         1  cap                                         1 
    p                    i1                                          1 
    q                    Obj                                         1  GC1                                        -1 
    q                    indlin_indlhs_GC1                           1  cap                                         1 
    q                    i1                                          1 
    r                    Obj                                         1  GC1                                         1 
    r                    cap                                         1  indlin_indlhs_GC1                          -1 
    r                    GC2                                        -1 
    t                    Obj                                         1  cap                                         1 
    only                 Obj                                         0 
RHS
    RHS                  cap                                         9  i1                                          3 
    RHS                  GC1                                         1  GC2                                        -4 
    RHS                  indlin_indlhs_GC1                          -1 
BOUNDS
 BV Bound                b                                             
 UP Bound                q                                           5 
 UP Bound                r                                           5 
 UP Bound                t                                           5 
 UP Bound                p                                           5 
 PL Bound                only                                          
SOS
 S1 s0 
    p                                           1
    q                                           2
    only                                        3
 S2 s1 
    t                                        -1.5
    r                                       1e-07
    q                                           2
INDICATORS
 IF i1                   b                                           1 
 IF indlin_indlhs_GC1    b                                           0 
 IF GC1                  b                                           0 
 IF GC2                  b                                           0 
ENDATA