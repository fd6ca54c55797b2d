#include "frontend/tinybasic/image.h"

#include "frontend/tinybasic/storage.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { FILE_BYTES = FILE_LINES * LINE_BYTES, DISK_BYTES = DISK_FILES * FILE_BYTES };

/* A record is its count of data bytes, an address, a type, the data and a checksum. */
enum { RECORD_HEAD = 4, RECORD_FRAME = RECORD_HEAD + 1, RECORD_MOST = RECORD_FRAME + UINT8_MAX };
enum { TYPE_DATA, TYPE_END, TYPE_SEGMENT, TYPE_SEGMENT_START, TYPE_LINEAR, TYPE_LINEAR_START };

static const char hex_digits[] = "0123456789abcdefABCDEF";

typedef struct {
    uint8_t bytes[DISK_BYTES];
    uint64_t base; /* that the addresses of records count from */
    bool is_complete;
} Disk;

static Disk *disk_erased(Arena *arena) {
    Disk *disk = arena_new(arena, Disk);
    memset(disk->bytes, END_OF_LINE, sizeof disk->bytes);
    return disk;
}

static char *line_text(Arena *arena, const Source *source, uint32_t line) {
    Span span = source_line(source, line);
    return string_trim(arena, source->text + span.start, span.end - span.start);
}

/* These two give what is wrong with the record, or NULL. */
static const char *record_parse(const char *text, uint8_t record[RECORD_MOST]) {
    size_t digits = strspn(text + 1, hex_digits), count = digits / 2;
    if (text[0] != ':' || text[1 + digits] || digits % 2 || count < RECORD_FRAME ||
        count > RECORD_MOST)
        return "is not an Intel HEX record";
    unsigned sum = 0;
    for (size_t index = 0; index < count; index++) {
        char pair[] = {text[1 + 2 * index], text[2 + 2 * index], '\0'};
        record[index] = (uint8_t)strtoul(pair, NULL, 16);
        sum += record[index];
    }
    if (record[0] != count - RECORD_FRAME)
        return "is not as long as its count says";
    return sum % 256 ? "has a wrong checksum" : NULL;
}

static const char *record_apply(Disk *disk, const uint8_t record[RECORD_MOST]) {
    const uint8_t *data = record + RECORD_HEAD;
    uint64_t address = disk->base + (uint64_t)(record[1] << 8 | record[2]);
    uint8_t type = record[3];
    if (type == TYPE_DATA && address + record[0] > DISK_BYTES)
        return "lies beyond the 64 KiB of the largest EEPROM";
    if (type == TYPE_DATA)
        memcpy(disk->bytes + address, data, record[0]);
    else if (type == TYPE_END)
        disk->is_complete = true;
    else if ((type == TYPE_SEGMENT || type == TYPE_LINEAR) && record[0] == 2)
        disk->base = (uint64_t)(data[0] << 8 | data[1]) << (type == TYPE_LINEAR ? 16 : 4);
    else if (type != TYPE_SEGMENT_START && type != TYPE_LINEAR_START)
        return "has an unknown record type";
    return NULL;
}

/* Other data, such as the firmware itself, rarely has a keyword at the start of every line. */
static bool holds_programs(const Disk *disk) {
    size_t used = 0, with_keyword = 0;
    for (size_t start = 0; start < DISK_BYTES; start += LINE_BYTES) {
        used += disk->bytes[start] != END_OF_LINE && disk->bytes[start] != 0;
        with_keyword += storage_is_keyword(disk->bytes[start]);
    }
    return 2 * with_keyword >= used;
}

static void list_file(Text *listing, const uint8_t *file, size_t number) {
    /* A programmer that pads with zeros leaves files that were never used. */
    bool is_padding = file[0] == 0 && memcmp(file, file + 1, FILE_BYTES - 1) == 0;
    bool has_header = false;
    for (size_t line = 0; line < FILE_LINES && !is_padding; line++) {
        if (file[line * LINE_BYTES] == END_OF_LINE)
            continue;
        if (!has_header)
            text_format(listing, "FILE %zu\n", number);
        has_header = true;
        text_format(listing, "%zu ", line);
        storage_decode(listing, file + line * LINE_BYTES);
        text_add_byte(listing, '\n');
    }
}

Source *image_unpack(Arena *arena, const Source *image, const char **error) {
    const char *start = image->text + strspn(image->text, " \t\n");
    if (*start != ':' || strspn(start + 1, hex_digits) < (size_t)2 * RECORD_HEAD)
        return NULL;
    Disk *disk = disk_erased(arena);
    for (uint32_t line = 1; line <= source_line_count(image) && !disk->is_complete; line++) {
        const char *text = line_text(arena, image, line);
        uint8_t record[RECORD_MOST];
        const char *fault = *text ? record_parse(text, record) : NULL;
        if (*text && !fault)
            fault = record_apply(disk, record);
        if (fault) {
            *error = arena_format(arena, "line %u of the HEX image %s", line, fault);
            return NULL;
        }
    }
    if (!disk->is_complete || !holds_programs(disk)) {
        *error = disk->is_complete ? "the HEX image holds something other than Tiny BASIC programs"
                                   : "the HEX image has no end record, so it may be cut short";
        return NULL;
    }
    Text listing = text_start(arena);
    for (size_t file = 0; file < DISK_FILES; file++)
        list_file(&listing, disk->bytes + file * FILE_BYTES, file);
    return source_from_text(arena, image->path, listing.bytes);
}

/* Gives what keeps a numbered line from being stored, or NULL. */
static const char *store_line(Arena *arena, uint8_t *file, const char *text) {
    char *rest = NULL;
    unsigned long number = strtoul(text, &rest, 10);
    rest += strspn(rest, " \t");
    Text bytes = storage_encode(arena, rest, strlen(rest));
    if (number >= FILE_LINES)
        return arena_format(arena, "has a number above %d", FILE_LINES - 1);
    if (bytes.length > LINE_BYTES)
        return arena_format(arena, "is longer than %d bytes", LINE_BYTES);
    memset(file + number * LINE_BYTES, END_OF_LINE, LINE_BYTES);
    memcpy(file + number * LINE_BYTES, bytes.bytes, bytes.length);
    return NULL;
}

static void write_record(Text *hex, size_t address, unsigned type, const uint8_t *data,
                         size_t count) {
    size_t sum = count + (address >> 8) + address + type;
    text_format(hex, ":%02zX%04zX%02X", count, address, type);
    for (size_t index = 0; index < count; index++) {
        text_format(hex, "%02X", data[index]);
        sum += data[index];
    }
    text_format(hex, "%02zX\n", -sum % 256);
}

char *image_pack(Arena *arena, const Source *listing, const char **error) {
    Disk *disk = disk_erased(arena);
    size_t file = 0, last_file = 0;
    for (uint32_t line = 1; line <= source_line_count(listing); line++) {
        const char *text = line_text(arena, listing, line), *fault = NULL;
        const char *keyword = storage_keyword_at(text, strlen(text));
        if (isdigit((unsigned char)*text))
            fault = store_line(arena, disk->bytes + file * FILE_BYTES, text);
        else if (keyword && string_equals(keyword, "FILE"))
            file = strtoul(text + strlen(keyword), NULL, 10);
        if (file >= DISK_FILES)
            fault = arena_format(arena, "starts a file above %d", DISK_FILES - 1);
        if (fault) {
            *error = arena_format(arena, "cannot make an image: line %u %s", line, fault);
            return NULL;
        }
        last_file = file > last_file ? file : last_file;
    }
    Text hex = text_start(arena);
    for (size_t address = 0; address < (last_file + 1) * FILE_BYTES; address += LINE_BYTES)
        write_record(&hex, address, TYPE_DATA, disk->bytes + address, LINE_BYTES);
    write_record(&hex, 0, TYPE_END, NULL, 0);
    return hex.bytes;
}
