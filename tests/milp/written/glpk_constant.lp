\* Problem: glpk_constant *\

Minimize
 R0000000: + 7 vans + 3 bikes
\* constant term = 100 *\

Subject To
 parcels: + 5 vans + 2 bikes >= 13

Bounds
 0 <= vans <= 5
 0 <= bikes <= 5

Generals
 vans
 bikes

End
