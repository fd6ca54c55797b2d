# Installing and packaging. The binary holds its rule files, so it needs none of the rest.

DATA = $(DESTDIR)$(PREFIX)/share
SHELL_FILES := bash:bash-completion/completions/basport zsh:zsh/site-functions/_basport \
	fish:fish/vendor_completions.d/basport.fish
RELEASE := basport-$(VERSION)

.PHONY: install uninstall dist deb

install: $(BUILD)/basport $(BUILD)/libbasport.a
	install -d '$(DESTDIR)$(PREFIX)/bin'
	install -m 755 $< '$(DESTDIR)$(PREFIX)/bin/basport'
	install -d '$(DESTDIR)$(PREFIX)/include' '$(DESTDIR)$(PREFIX)/lib/pkgconfig'
	install -m 644 include/basport.h '$(DESTDIR)$(PREFIX)/include'
	install -m 644 $(BUILD)/libbasport.a '$(DESTDIR)$(PREFIX)/lib'
	@umask 022; $(call package_file,$(PREFIX)/include,$(PREFIX)/lib) \
		> '$(DESTDIR)$(PREFIX)/lib/pkgconfig/basport.pc'
	@set -e; umask 022; for pair in man:man/man1/basport.1 $(SHELL_FILES); do \
		file='$(DATA)'/$${pair#*:}; mkdir -p "$${file%/*}"; $< generate $${pair%:*} > "$$file"; done
	@set -e; umask 022; \
		for file in $$(find samples grammars/*/queries rules/schemas reports/schemas -type f); do \
		mkdir -p '$(DATA)/basport'/$${file%/*}; install -m 644 $$file '$(DATA)/basport'/$$file; done
	install -d '$(DATA)/doc/basport/docs'
	install -m 644 README.md '$(DATA)/doc/basport'
	install -m 644 docs/*.md '$(DATA)/doc/basport/docs'

uninstall:
	rm -f '$(DESTDIR)$(PREFIX)/bin/basport' '$(DATA)/man/man1/basport.1'
	for file in include/basport.h lib/libbasport.a lib/pkgconfig/basport.pc; do \
		rm -f '$(DESTDIR)$(PREFIX)'/$$file; done
	for pair in $(SHELL_FILES); do rm -f '$(DATA)'/$${pair#*:}; done
	rm -rf '$(DATA)/basport' '$(DATA)/doc/basport'

dist:
	@mkdir -p $(BUILD)
	git archive --prefix=$(RELEASE)/ -o $(BUILD)/$(RELEASE).tar.gz HEAD

deb: $(BUILD)/basport
	@sh make/packages.sh deb
	rm -rf $(BUILD)/package
	$(MAKE) install PREFIX=/usr DESTDIR=$(abspath $(BUILD))/package/debian/basport
	sh make/deb.sh $(BUILD)/package $(VERSION)
