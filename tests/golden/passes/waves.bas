; Tones, PWM, servo pulses, sleep, the time and a changed clock.
#picaxe 20m2
sound B.0, (100, 20)
pwmout C.5, 99, 200
servo B.2, 150
pause 200
sleep 1
sertxd (#time)
setfreq m8
pause 400
toggle B.3
end
