10 dim a
20 let b = a/0
30 gosub missing
40 while a do
