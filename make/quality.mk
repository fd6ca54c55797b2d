# Formatting, linting and the generated parsers. FILES=... narrows `format` and `tidy`.

FILES ?= $(sort $(shell find $(LAYERS) tests -name '*.[ch]'))
GRAMMARS := $(patsubst %/grammar.js,%,$(wildcard grammars/*/grammar.js))

.PHONY: format format-check tidy grammars test-grammars

format:
	@clang-format -i $(FILES)

format-check:
	@clang-format --dry-run --Werror $(FILES)

tidy: $(addprefix tidy/,$(filter %.c,$(FILES)))

tidy/%: $(LISTS)
	@clang-tidy --quiet $* -- $(OUR_FLAGS) -fno-caret-diagnostics

# ABI 14 is the newest that tree-sitter 0.20.7 loads.
grammars:
	for grammar in $(GRAMMARS); do (cd $$grammar && tree-sitter generate --abi 14) || exit; done

test-grammars:
	for grammar in $(GRAMMARS); do (cd $$grammar && tree-sitter test) || exit; done
