basport check --format line --fail-on never --stdin-name door.bas - < samples/faulty/alarm.bas
