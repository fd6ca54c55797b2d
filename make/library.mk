# `make library` builds what docs/embedding.md describes.

OBJCOPY ?= objcopy

# $(call package_file,HEADER FOLDER,LIBRARY FOLDER,MORE FLAGS) prints a file for pkg-config.
package_file = printf '%s\n' 'Name: basport' 'Version: $(VERSION)' \
	'Description: Checks, simulates and translates small microcontroller programs' \
	'Requires: tree-sitter jansson' 'Cflags: -I$1' 'Libs: -L$2 -lbasport -lm $3'

.PHONY: library

library: $(BUILD)/libbasport.a $(BUILD)/basport-uninstalled.pc

# One object holds what basport.h needs, so that every other name can be made local.
$(BUILD)/libbasport.a: $(call objects,library/basport.c) $(BUILD)/internal.a
	$(CC) -r -nostdlib -u basport_system_host -o $(BUILD)/libbasport.o $^
	$(OBJCOPY) --wildcard --keep-global-symbol='basport_*' $(BUILD)/libbasport.o
	@rm -f $@
	$(AR) rcs $@ $(BUILD)/libbasport.o

# For PKG_CONFIG_PATH=build. An instrumented library needs its flags again when it is linked.
$(BUILD)/basport-uninstalled.pc: $(BUILD)/libbasport.a
	@$(call package_file,$(CURDIR)/include,$(abspath $(BUILD)),$(filter -fsanitize=% --coverage,$(CFLAGS))) > $@
