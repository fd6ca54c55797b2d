basport generate man
