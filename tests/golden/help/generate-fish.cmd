basport generate fish
