basport check --diff samples/faulty/alarm.bas
basport check --fix --format line samples/faulty/alarm.bas
