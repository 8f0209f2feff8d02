NAME none
ROWS
 N c
 G r
COLUMNS
 x c 1 r 1
RHS
 b r 3
BOUNDS
 BV b x
ENDATA
