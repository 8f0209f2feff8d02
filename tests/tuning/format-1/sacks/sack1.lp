Maximize
 value: 7 a + 5 b + 4 c
Subject To
 room: 4 a + 3 b + 2 c <= 5
Binaries
 a b c
End
