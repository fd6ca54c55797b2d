10 rem a hardware serial port
20 dim tx as pin utxd1 for uart output
30 configure uart 1 for 9600 baud 8 data no parity
40 let tx = 65
