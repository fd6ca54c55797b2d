basport devices --format json tinybasic
basport devices --format json picaxe-08m2
