basport check --baseline known.json --update-baseline samples/faulty/alarm.bas
basport check --baseline known.json samples/faulty/alarm.bas
