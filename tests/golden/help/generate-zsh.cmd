basport generate zsh
