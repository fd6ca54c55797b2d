; A jump table.
#picaxe 08m2
for b0 = 0 to 2
    on b0 gosub first, second
next b0
end
first:
    sertxd ("one")
    return
second:
    sertxd ("two")
    return
