# Lists that the build derives from file names, so that adding a file is all it takes.
# Each holds one ENTRY(name) a line, and is rewritten only when it changes.

stems = $(sort $(basename $(notdir $1)))
folders = $(sort $(notdir $(patsubst %/,%,$(dir $1))))

front_ends.inc := $(call folders,$(wildcard frontend/*/frontend.c))
emitters.inc := $(call folders,$(wildcard translate/emit/*/emitter.c))
checks.inc := $(call stems,$(wildcard analyzer/checks/*.c))
commands.inc := $(call stems,$(wildcard cli/commands/*.c))
suites.inc := $(patsubst %_test,%,$(call stems,$(filter %_test.c,$(TEST_SOURCES))))
embedded.inc := $(EMBEDDED)

LISTS := $(addprefix $(GENERATED)/,front_ends.inc emitters.inc checks.inc commands.inc suites.inc)

$(LISTS) $(GENERATED)/embedded.inc: FORCE
	@mkdir -p $(@D)
	@for name in $($(@F)); do echo "ENTRY($$name)"; done > $@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

$(GENERATED)/embedded.c: $(EMBEDDED) $(GENERATED)/embedded.inc make/embed.sh
	@sh make/embed.sh $(EMBEDDED) > $@
