{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}
{"jsonrpc":"2.0","method":"initialized","params":{}}
{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{"textDocument":{"uri":"untitled:lamp.bas","languageId":"picaxe","version":1,"text":"#picaxe 08m2\nsymbol lamp = C.1\nsetfreq m8\nmain:\nhigh lamp\nserout C.0, N2400_4, (\"on\")\ngoto main\n"}}}
{"jsonrpc":"2.0","id":2,"method":"textDocument/hover","params":{"textDocument":{"uri":"untitled:lamp.bas"},"position":{"line":4,"character":6}}}
{"jsonrpc":"2.0","id":3,"method":"textDocument/definition","params":{"textDocument":{"uri":"untitled:lamp.bas"},"position":{"line":6,"character":6}}}
{"jsonrpc":"2.0","id":4,"method":"textDocument/documentSymbol","params":{"textDocument":{"uri":"untitled:lamp.bas"}}}
{"jsonrpc":"2.0","id":5,"method":"textDocument/codeAction","params":{"textDocument":{"uri":"untitled:lamp.bas"},"range":{"start":{"line":5,"character":0},"end":{"line":5,"character":25}},"context":{"diagnostics":[]}}}
{"jsonrpc":"2.0","id":6,"method":"shutdown"}
{"jsonrpc":"2.0","method":"exit"}
