0 REM Thermostat
1 REM AIN sensor, D2 heater
2 REM Full scale is 50 degrees
3 REM On below L, off above U
10 LET L=19; LET U=21; LET H=0
11 AINP A; LET T=A*50/1023
12 IF T<L THEN LET H=1
13 IF T>U THEN LET H=0
14 DOUT H,2; PRINT T," C"
15 IF H=1 THEN PRINT ", heating"
16 PRINT "\n"; DELAY 2000
17 GOTO 11
