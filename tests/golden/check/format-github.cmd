basport check --format github samples/faulty/alarm.bas
