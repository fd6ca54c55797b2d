0 REM From PICAXE-08M2
1 REM B is b0
10 REM Subroutines that fall into
11 REM each other, share a tail,
12 REM and give up
13 REM main:
14 LET B=B+1; LET B=B-B/256*256; GOSUB 21
15 GOSUB 31
16 GOSUB 42
17 IF E=1 THEN LET E=0; GOTO 14
18 PRINT "ok "; IF B<30 THEN GOTO 14
19 END
20 REM twice:
21 PRINT "x"
22 REM once:
23 PRINT "y"; GOTO 34
30 REM odd_one:
31 IF B-B/2*2=0 THEN GOTO 23
32 PRINT "z"
33 REM show:
34 PRINT B," "; RETURN
40 REM check:
41 REM never returns
42 IF B>=20 THEN RETURN
43 REM on to main
44 LET E=1; RETURN
