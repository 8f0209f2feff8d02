*<meta creator='lp_solve v5.5'>
*<meta rows=1>
*<meta columns=1>
*<meta equalities=0>
*<meta integers=0>
*<meta origsense='MIN'>
*
NAME                  
ROWS
 N  R0      
 G  r       
COLUMNS
    x         R0        3.0000000000   r         1.0000000000
RHS
    RHS       R0        5.0000000000   r         2.0000000000
ENDATA
