#!/bin/sh
# deb.sh FOLDER VERSION: packs what is installed in FOLDER/debian/basport, and leaves it beside FOLDER.
set -eu
umask 022
cd "$1"
root=debian/basport

strip "$root/usr/bin/basport"
strip --strip-debug "$root/usr/lib/libbasport.a"
gzip -9n "$root/usr/share/man/man1/basport.1"
mv "$root/usr/share/zsh/site-functions" "$root/usr/share/zsh/vendor-completions"

mkdir "$root/DEBIAN"
echo 'Source: basport' > debian/control
depends=$(dpkg-shlibdeps -O "$root/usr/bin/basport" | sed -n 's/^shlibs:Depends=//p')
cat > "$root/DEBIAN/control" <<END
Package: basport
Version: $2
Architecture: $(dpkg --print-architecture)
Maintainer: ${DEBFULLNAME:-The basport maintainers}${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: $depends
Section: devel
Priority: optional
Description: check, simulate and translate small microcontroller programs
 A static analyser, simulator and translator for PICAXE BASIC, StickOS BASIC,
 TinyBasRO's Tiny BASIC and PIC Logo.
END
dpkg-deb --root-owner-group --build "$root" ..
