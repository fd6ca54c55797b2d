basport --version
basport --help
basport check --help
basport compare --help
basport devices --help
basport dump --help
basport explain --help
basport generate --help
basport lsp --help
basport rules --help
basport run --help
basport translate --help
