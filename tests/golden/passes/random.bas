10 rem random numbers on targets with fewer bits, or none
20 print random
