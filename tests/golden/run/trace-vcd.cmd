basport run --set C.3=1@350ms --trace blink.vcd blink.bas
