#include "frontend/markdown_links.h"

#include "frontend/markdown.h"
#include "program/path.h"

#include <ctype.h>
#include <string.h>

static void add_link(Arena *arena, char *address, StringList *links) {
    address[strcspn(address, "?#")] = '\0';
    bool has_scheme = address[strcspn(address, ":/")] == ':';
    const char *path = path_unescape(arena, address);
    if (*path && *path != '/' && !has_scheme)
        array_push(arena, links, path);
}

/* Reads an address in angle brackets, or a bare one whose round brackets pair up. Gives its end. */
static const char *read_destination(Arena *arena, const char *at, StringList *links) {
    at += strspn(at, " \t\n");
    bool is_bracketed = *at == '<';
    Text address = text_start(arena);
    int depth = 0;
    for (at += is_bracketed; !strchr(is_bracketed ? ">\n" : " \t\n", *at); at++) {
        depth += (*at == '(') - (*at == ')');
        if (depth < 0 && !is_bracketed)
            break;
        at += *at == '\\' && ispunct((unsigned char)at[1]);
        text_add_byte(&address, *at);
    }
    add_link(arena, address.bytes, links);
    return at;
}

static const char *read_attribute_value(Arena *arena, const char *at, StringList *links) {
    const char *ends = *at == '"' ? "\"\n" : *at == '\'' ? "'\n" : " \t\n>";
    at += *at == *ends;
    size_t length = strcspn(at, ends);
    add_link(arena, arena_slice(arena, at, length), links);
    return at + length;
}

/* The length of the space, the name and the "=" of an attribute that holds an address, or 0. */
static size_t attribute_length(const char *at) {
    static const char *const names[] = {"src=", "href=", "poster=", "data="};
    for (size_t index = 0; isspace((unsigned char)*at) && index < COUNT_OF(names); index++)
        if (string_compare_any_case(at + 1, names[index], strlen(names[index])) == 0)
            return 1 + strlen(names[index]);
    return 0;
}

/* The length of a "[label]:" that opens the line, or 0. A footnote is no link. */
static size_t definition_length(const char *line) {
    const char *label = line + strspn(line, " \t>");
    if (label[0] != '[' || label[1] == '^')
        return 0;
    const char *end = label + strcspn(label, "]\n");
    return string_starts_with(end, "]:") ? (size_t)(end - line) + strlen("]:") : 0;
}

/* Steps over code in backticks; or over these alone, if the line has no run that matches. */
static const char *skip_code(const char *at) {
    size_t ticks = strspn(at, "`");
    const char *end = at + ticks;
    for (size_t run; *(end += strcspn(end, "`\n")) == '`'; end += run)
        if ((run = strspn(end, "`")) == ticks)
            return end + run;
    return at + ticks;
}

StringList markdown_links(Arena *arena, const Source *lesson) {
    StringList links = {0};
    const char *prose = markdown_prose(arena, lesson);
    bool is_in_tag = false;
    for (const char *at = prose; *at;) {
        if (*at == '<' || *at == '>')
            is_in_tag = *at == '<' && isalpha((unsigned char)at[1]);
        size_t definition = at == prose || at[-1] == '\n' ? definition_length(at) : 0;
        if (definition)
            at = read_destination(arena, at + definition, &links);
        else if (string_starts_with(at, "]("))
            at = read_destination(arena, at + strlen("]("), &links);
        else if (is_in_tag && attribute_length(at))
            at = read_attribute_value(arena, at + attribute_length(at), &links);
        else
            at = *at == '`' ? skip_code(at) : at + 1;
    }
    return links;
}
