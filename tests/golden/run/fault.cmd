basport run --for 5s --set C.3=1@10ms samples/faulty/alarm.bas
