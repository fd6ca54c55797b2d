0 REM Reaction timer
1 REM D2 lamp, D5 button to 0 V
2 REM R round, T time, S total
10 LET R=1; LET S=0
11 PRINT "Round ",R,": ready\n"
12 DELAY 1000+R*400; DOUT 1,2
13 GOSUB 30
14 DOUT 0,2; LET S=S+T
15 PRINT T," ms\n"
16 LET R=R+1; IF R<4 THEN GOTO 11
17 PRINT "Mean ",S/3," ms\n"
18 END
29 REM Time a press, up to 2 s
30 LET T=0
31 DINP B,5; IF B=0 THEN RETURN
32 DELAY 10; LET T=T+10
33 IF T<2000 THEN GOTO 31
34 RETURN
