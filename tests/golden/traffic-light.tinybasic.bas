0 REM From PICAXE-14M2
1 REM Wiring:
2 REM D1 red, output (was B.1)
3 REM D2 amber, output (was B.2)
4 REM D3 green, output (was B.3)
5 REM D4 walk, output (was B.4)
6 REM D5 request, input (was C.3)
7 REM B is blink
10 REM A pedestrian crossing. Cars
11 REM have green until someone
12 REM asks.
13 DOUT 1,3
14 REM the shortest green
15 DELAY 3000
16 DINP T,5
17 IF T=0 THEN DELAY 20; GOTO 16
18 DOUT 0,3; DOUT 1,2; DELAY 2000
19 DOUT 0,2; DOUT 1,1; GOSUB 31
20 DOUT 1,2; DELAY 1000; DOUT 0,1
21 DOUT 0,2; GOTO 13
30 REM cross:
31 PRINT "walk\n"; LET W=1; DOUT 1,4
32 DELAY 4000
33 REM warn that time is nearly up
34 LET B=1
35 LET T=0; IF W=0 THEN LET T=1
36 LET W=T; DOUT W,4; DELAY 400
37 LET B=B+1; IF B<=5 THEN GOTO 35
38 PRINT "wait\n"; RETURN
