basport check --color always samples/faulty/alarm.bas
