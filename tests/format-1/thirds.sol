c The supplies were off by round-off alone, and were adjusted by 1e-16.
s 15.3333333333333318
f 1 2 0.9999999999999999
f 2 1 0
f 2 3 0.6666666666666666
f 3 2 0
f 3 4 0.3333333333333333
f 4 3 0
d 1 16
d 2 15
d 3 4
d 4 -17
