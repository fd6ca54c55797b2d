basport devices
basport devices stickos
basport devices picaxe-08m2
basport devices stickos-mcf52221
basport devices tinybasro
basport devices piclogo-tower
