basport check --format text samples/faulty/alarm.bas
