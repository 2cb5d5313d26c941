c A plain graph for `certdwell cycles`. Each line is: a from to weight time
p example 4 7
a 1 2 5 2
a 2 1 1 2
a 2 3 7 1
a 3 1 4 2
a 3 4 -2 1
a 4 3 9 3
a 4 4 2 1
