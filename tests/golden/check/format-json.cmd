basport check --format json samples/faulty/alarm.bas
