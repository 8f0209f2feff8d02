NAME dialects
OBJSENSE MAX
ROWS
 N cost
 N spare
 L room
 G need
 E even
 E band
COLUMNS
 M 'MARKER' 'INTORG'
 whole cost 3 room 1
 whole spare 9 band 1
 flag cost 0.1 need 1
 M 'MARKER' 'INTEND'
 semi cost 0.2D1 room 1
 free even 1 need 0.25
 low cost -1 even -1
 lot cost 1 band 1
RHS
 B cost -10 room 4.5
 B need -3.3 band 7
RANGES
 R room 2.5 band -0.1
BOUNDS
 UP B whole 3
 LO B semi 2
 SC B semi 4
 FR B free
 MI B low
 UP B low 5
 LO B lot 2
 SI B lot 9
ENDATA
