0 REM The screen and the keys
1 PUTCH 12; CURSOR 35
2 INKEY K; PRINT K
