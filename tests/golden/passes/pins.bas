; A pin chosen by a variable, a whole port, a pulse, and a command with no counterpart.
#picaxe 20m2
dirsB = %00000111
for b0 = 0 to 2
    high b0
    pause 100
next b0
outpinsB = %00000101
pulsout C.1, 5000
disablebod
readtemp C.2, b1
sertxd (#b1)
