/* array-bounds and storage-range: an index or an address is not where it may be. */
#include "analyzer/checker.h"

static void check_index(Checker *checker, const Site *site, Range index) {
    const Variable *array = site->expression->variable;
    if (array->is_temporary || !range_surely_leaves(index, 0, (int64_t)array->length - 1))
        return;
    Diagnostic *finding =
        checker_report(checker, "array-bounds", site_span(site),
                       "the index here is %s, but '%s' has only elements 0 to %u",
                       checker_range_text(checker, index), array->name, array->length - 1);
    checker_relate(checker, finding, array->span, "declared here");
}

static void check_reserved(Checker *checker, const Site *site, Range address) {
    const json_t *areas = json_object_get(checker->device->facts, "interpreter_ram");
    for (size_t index = 0; index < json_array_size(areas); index++) {
        const json_t *ends = json_array_get(areas, index);
        Range area = range_of(json_integer_value(json_array_get(ends, 0)),
                              json_integer_value(json_array_get(ends, 1)));
        if (range_contains(area, address) ||
            (!address.is_loose && (range_has(area, address.low) || range_has(area, address.high))))
            checker_report(checker, "storage-range", site_span(site),
                           "this writes address %s, but %s belong to the interpreter of the %s; "
                           "free RAM starts at %" PRId64,
                           checker_range_text(checker, address), checker_range_text(checker, area),
                           checker->device->title, area.high + 1);
    }
}

static void check_overlay(Checker *checker, const Site *site, Range address) {
    const Resource *code = resources_find(&checker->analysis->resources, "program_bytes");
    int64_t shared = value_integer(checker->device->facts, "eeprom_overlay", 0);
    if (!shared || !code || code->used > code->limit ||
        !range_surely_leaves(address, 0, shared - code->used - 1))
        return;
    checker_report(checker, "storage-range", site_span(site),
                   "this writes address %s, but on the %s the program shares the EEPROM and only "
                   "the first %" PRId64 " bytes are free; it would overwrite itself",
                   checker_range_text(checker, address), checker->device->title,
                   shared - code->used);
}

static void check_address(Checker *checker, const Site *site, Range address) {
    const Variable *memory = site->expression->variable;
    if (range_surely_leaves(address, 0, (int64_t)memory->length - 1))
        checker_report(checker, "storage-range", site_span(site),
                       "the address here is %s, but the %s of the %s ends at %u",
                       checker_range_text(checker, address), memory->name, checker->device->title,
                       memory->length - 1);
    else if (site->access == ACCESS_WRITE && memory->memory == MEMORY_RAM)
        check_reserved(checker, site, address);
    else if (site->access == ACCESS_WRITE && memory->memory == MEMORY_PERSISTENT)
        check_overlay(checker, site, address);
}

/* By statement, the loop that runs it for every count: one whose body neither tests nor jumps. */
static Map find_plain_loops(Checker *checker) {
    Map loops = {0};
    array_each (loop, &checker->of_kind[STATEMENT_FOR]) {
        bool is_plain = true;
        array_each (statement, &(*loop)->body)
            is_plain &= !(*statement)->condition && !(*statement)->label &&
                        !(*statement)->labels.count && !(*statement)->loop;
        for (size_t index = 0; is_plain && index < (*loop)->body.count; index++)
            map_put_pointer(checker->arena, &loops, (*loop)->body.items[index], *loop);
    }
    return loops;
}

/* A write past the end of RAM may wrap onto the counter itself, whose range is then unknown. */
static Range index_range(Checker *checker, const Site *site, const Map *plain_loops) {
    const Expression *index = site->expression->left;
    const Statement *loop = map_get_pointer(plain_loops, site->statement);
    int64_t start, limit, step;
    bool is_counted = loop && site->expression->variable->memory == MEMORY_RAM &&
                      expression_equals(index, loop->target) &&
                      expression_is_constant(loop->value, &start) &&
                      expression_is_constant(loop->limit, &limit) &&
                      expression_is_constant(loop->step, &step) && step == 1 && !loop->counts_down;
    return is_counted ? range_of(start, limit) : checker_range(checker, index);
}

static void check_bounds(Checker *checker) {
    Map plain_loops = checker->elements.count ? find_plain_loops(checker) : (Map){0};
    const Statement *reported = NULL;
    array_each (site, &checker->elements) {
        const Variable *array = site->expression->variable;
        Range index = index_range(checker, site, &plain_loops);
        size_t earlier = checker->diagnostics->list.count;
        if (range_is_empty(index) ||
            (reported && reported->span.start == site->statement->span.start))
            continue;
        if (!array->wraps_index)
            check_index(checker, site, index);
        else if (array->memory != MEMORY_VARIABLE)
            check_address(checker, site, index);
        if (checker->diagnostics->list.count > earlier)
            reported = site->statement;
    }
}

const Check bounds_check = {check_bounds, .depends_on_part = true};
