 10 rem Subroutines that fall into each other, share a tail, and give
 20 rem up

 30 rem Ported from PICAXE-08M2 to StickOS on the MCF52259 by basport

 40 dim b0 as byte
 50 rem set when a subroutine gives up its call and goes elsewhere
 60 dim escape as byte

 70 rem main:
 80 while 1 do
 90   let b0 = b0+1
100   gosub twice
110   gosub odd_one
120   gosub check
130   if escape==1 then
140     let escape = 0
150   else
160     print "ok ";
170     if b0>=30 then
180       break
190     endif
200   endif
210 endwhile
220 end

230 sub twice
240   print "x";
250   gosub once
260 endsub

270 sub once
280   print "y";
290   gosub show
300 endsub

310 sub odd_one
320   if (b0&1)==0 then
330     gosub once
340     return
350   endif
360   print "z";
370   gosub show
380 endsub

390 sub show
400   print b0, "";
410 endsub

420 sub check
430   if b0<20 then  // never returns
440     let escape = 1  // on to main
450   endif
460 endsub
