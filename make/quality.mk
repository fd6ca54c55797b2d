# Formatting, linting and the generated parsers. FILES=... narrows `format` and `tidy`.

FILES ?= $(sort $(shell find $(LAYERS) tests -name '*.[ch]'))
GRAMMARS := $(patsubst %/grammar.js,%,$(wildcard grammars/*/grammar.js))

.PHONY: format format-check tidy lint-python grammars grammars-check test-grammars

format:
	@clang-format -i $(FILES)

format-check:
	@clang-format --dry-run --Werror $(FILES)

tidy: $(addprefix tidy/,$(filter %.c,$(FILES)))

tidy/%: $(LISTS)
	@clang-tidy --quiet $* -- $(OUR_FLAGS) -fno-caret-diagnostics

# ruff.toml lists the files that are exempt. Tests need no types.
TYPED_PYTHON = $(filter-out tests/%,$(patsubst $(CURDIR)/%,%,$(shell ruff check --show-files)))

lint-python:
	@ruff check --quiet
	@ruff format --quiet --diff
	@$(if $(TYPED_PYTHON),mypy --strict --cache-dir $(BUILD)/mypy $(TYPED_PYTHON))

# ABI 14 is the newest that tree-sitter 0.20.7 loads.
grammars:
	for grammar in $(GRAMMARS); do (cd $$grammar && tree-sitter generate --abi 14) || exit; done

grammars-check:
	rm -rf $(BUILD)/grammars && mkdir -p $(BUILD) && cp -R grammars $(BUILD)
	$(MAKE) grammars GRAMMARS='$(addprefix $(BUILD)/,$(GRAMMARS))'
	diff -rq grammars $(BUILD)/grammars || { echo 'A parser is stale: run `make grammars`.'; exit 1; }

test-grammars:
	for grammar in $(GRAMMARS); do (cd $$grammar && tree-sitter test) || exit; done
