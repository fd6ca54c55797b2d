basport run --for 15s --set C.3=1@3500ms --set C.3=0@4s --timeline samples/picaxe/traffic-light.bas
