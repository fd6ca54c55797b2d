basport check --format line samples/faulty/alarm.bas
