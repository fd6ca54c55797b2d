basport compare blink.bas blink.bas
basport compare blink.bas slow.bas
basport compare blink.bas reworded.bas
basport compare --only pins blink.bas reworded.bas
