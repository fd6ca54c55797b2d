basport lsp < session.lsp
