#include "reports/html/markup.h"

#include "reports/text.h"

#include <string.h>

const char *html_escape(Arena *arena, const char *text) {
    static const char signs[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    Text safe = text_start(arena), escaped = text_start(arena);
    report_safely(&safe, text ? text : "");
    for (const char *at = safe.bytes; *at; at++) {
        const char *sign = strchr(signs, *at);
        if (sign)
            text_add(&escaped, entities[sign - signs]);
        else
            text_add_byte(&escaped, *at);
    }
    return escaped.bytes;
}

const char html_style[] =
    ":root { color-scheme: light dark; --ink: #1c2330; --faint: #5d6778; --paper: #fff;\n"
    "  --panel: #f5f7fa; --rule: #d9dee7; --link: #d7e7ff; --trace: #1f5fbf;\n"
    "  --exact: #d9f2e0; --adapted: #fdf0c8; --incomplete: #fbdcdc; }\n"
    "@media (prefers-color-scheme: dark) { :root { --ink: #e3e8f0; --faint: #9aa5b6;\n"
    "  --paper: #14181f; --panel: #1c222c; --rule: #323b4a; --link: #24426e; --trace: #7db1ff;\n"
    "  --exact: #1d4429; --adapted: #4d4016; --incomplete: #562527; } }\n"
    "body { margin: 0 auto; padding: 1rem 1.5rem 3rem; max-width: 84rem; color: var(--ink);\n"
    "  background: var(--paper); font: 15px/1.5 system-ui, sans-serif; }\n"
    "h1 { font-size: 1.6rem; } h2 { font-size: 1.25rem; margin-bottom: 0; }\n"
    "h2, td { overflow-wrap: anywhere; } .index td:nth-child(2) { width: 30%; }\n"
    "h3 { font-size: 1rem; margin: 1.5rem 0 .4rem; }\n"
    "a { color: var(--trace); } p { margin: .3rem 0; } .faint, th { color: var(--faint); }\n"
    "article { border-top: 1px solid var(--rule); margin-top: 2rem; }\n"
    "table { border-collapse: collapse; } th { font-weight: 500; }\n"
    "td, th { padding: .25rem 1rem .25rem 0; text-align: left; vertical-align: top;\n"
    "  border-bottom: 1px solid var(--rule); } td:first-child { white-space: nowrap; }\n"
    ".badge { padding: .1rem .55rem; border-radius: 1rem; font-size: .85rem; font-weight: 500;\n"
    "  white-space: nowrap; } .badge.exact { background: var(--exact); }\n"
    ".adapted, .warning { background: var(--adapted); } .note { background: var(--panel); }\n"
    ".incomplete, .error { background: var(--incomplete); }\n"
    ".pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(18rem, 1fr));\n"
    "  gap: 0 1.5rem; }\n"
    ".listing { position: relative; max-height: 75vh; overflow: auto; padding: .4rem 0;\n"
    "  background: var(--panel); border: 1px solid var(--rule); border-radius: 6px;\n"
    "  font: 13px/1.5 ui-monospace, monospace; tab-size: 4; }\n"
    ".line { padding: 0 .5rem 0 3.4rem; white-space: pre-wrap; overflow-wrap: anywhere;\n"
    "  min-height: 1.5em; } .line[data-links] { cursor: pointer; }\n"
    ".line::before { content: attr(data-line); position: absolute; left: 0; width: 2.6rem;\n"
    "  text-align: right; color: var(--faint); } .line.linked { background: var(--link); }\n"
    ".reason { display: block; font: italic 13px/1.4 system-ui, sans-serif; }\n"
    "meter { width: 7rem; } svg { width: 100%; font: 12px ui-monospace, monospace; }\n"
    "svg text { fill: var(--ink); } svg .grid { stroke: var(--rule); }\n"
    "svg .level { fill: none; stroke: var(--trace); stroke-width: 1.5; }\n"
    "svg .busy { fill: var(--trace); opacity: .45; } svg .input { stroke: var(--faint); }\n"
    "@media print { .listing { max-height: none; } }\n";

/* Pointing at a line marks its partners in the other listing, and choosing it scrolls to them. */
const char html_script[] =
    "function link(event, scrolls) {\n"
    "  const line = event.target.closest('.line[data-links]');\n"
    "  if (!line) return;\n"
    "  const own = line.parentElement;\n"
    "  const other = [...line.closest('.pair').querySelectorAll('.listing')]\n"
    "    .find(listing => listing !== own);\n"
    "  const partners = line.dataset.links.split(' ').map(number => other.children[number - 1]);\n"
    "  document.querySelectorAll('.linked').forEach(old => old.classList.remove('linked'));\n"
    "  [line, ...partners].forEach(each => each.classList.add('linked'));\n"
    "  if (scrolls) other.scrollTop = partners[0].offsetTop - line.offsetTop + own.scrollTop;\n"
    "}\n"
    "document.addEventListener('mouseover', event => link(event, false));\n"
    "document.addEventListener('click', event => link(event, true));\n"
    "document.addEventListener('focusin', event => link(event, true));\n";
