basport check --format sarif samples/faulty/alarm.bas
