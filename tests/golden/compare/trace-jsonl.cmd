basport run --set C.3=1@350ms --trace blink.jsonl blink.bas
basport compare --set C.3=1@350ms blink.bas blink.jsonl
basport compare --set C.3=1@350ms slow.bas blink.jsonl
basport compare --set C.3=1@350ms --format json slow.bas blink.jsonl
