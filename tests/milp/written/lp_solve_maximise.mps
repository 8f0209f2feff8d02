*<meta creator='lp_solve v5.5'>
*<meta rows=1>
*<meta columns=5>
*<meta equalities=0>
*<meta integers=2>
*<meta scvars=2>
*<meta origsense='MAX'>
*
NAME                  
OBJSENSE
 MAX
ROWS
 N  R0      
 L  r       
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    x         R0        3.0000000000   r         1.0000000000
    MARK0001  'MARKER'                 'INTEND'
    y         R0        -1.000000000   r         2.0000000000
    s         R0        1.0000000000   r         1.0000000000
    t         R0        1.0000000000   r         1.0000000000
    MARK0002  'MARKER'                 'INTORG'
    u         r         1.0000000000
    MARK0003  'MARKER'                 'INTEND'
RHS
    RHS       R0        -5.000000000   r         9.0000000000
BOUNDS
 LO BND       x         0.0000000000
 UP BND       y         3.0000000000
 LO BND       s         2.0000000000
 SC BND       s         6.0000000000
 SC BND       t                     
 LO BND       u         2.0000000000
ENDATA
