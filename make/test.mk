# `make test` runs everything. SUITE=name picks one Check suite, or one file of tests/cli.

.PHONY: test test-unit test-cli test-packages

test: test-unit test-cli

test-packages: packages
	@PYTHON=$(PYTHON) sh make/packages.sh test

$(call objects,$(TEST_SOURCES)): WERROR :=
$(call objects,$(TEST_SOURCES)): | test-packages

$(BUILD)/unit-tests: $(call objects,$(TEST_SOURCES)) $(BUILD)/libbasport.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES) $$(pkg-config --libs check)

test-unit: $(BUILD)/unit-tests
	$(BUILD)/unit-tests $(SUITE)

test-cli: $(BUILD)/basport | test-packages
	BASPORT=$(abspath $(BUILD)/basport) $(PYTHON) -B tests/cli/run.py $(SUITE)
