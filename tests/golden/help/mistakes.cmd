basport chekc
basport check --formt json samples/faulty/alarm.bas
basport check missing.bas
basport translate --to picaxe-99 samples/picaxe/thermostat.bas
basport explain no-such-rule
