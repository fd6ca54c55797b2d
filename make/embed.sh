#!/bin/sh
# Prints the C file that holds the named files; see rules/embedded.h.
set -eu

echo '#include "rules/embedded.h"'
index=0
for path; do
    echo "static const char file_${index}[] = \"\""
    sed -e 's/[\\"?]/\\&/g' -e 's/.*/"&\\n"/' "$path"
    echo ';'
    index=$((index + 1))
done

echo 'const EmbeddedFile embedded_files[] = {'
index=0
for path; do
    echo "{\"$path\", file_$index, sizeof file_$index - 1},"
    index=$((index + 1))
done
echo '{0}};'
echo "const size_t embedded_file_count = $index;"
