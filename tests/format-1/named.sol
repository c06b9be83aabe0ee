s 68
v 12
f Leeds Hull 4
f Leeds York 8
f York Hull 0
f York Whitby 8
f Hull Whitby 4
d Leeds 0
d Hull -4
d York -97
d Whitby -100
m Leeds
m Hull
b Leeds York 2
b Hull Whitby 5
r 4 24
t Leeds Hull 1
t Hull Whitby 5
r 8 44
t Leeds York 2
t York Whitby 4
