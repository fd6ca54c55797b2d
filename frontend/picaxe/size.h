/*
 * How much program memory the vendor's compiler makes of a program. A compiled program is a stream
 * of tokens of odd widths. A statement takes the tokens of its operands, and what its row in
 * rules/commands/picaxe-sizes.json adds:
 *
 *   bits         once
 *   with         once if the statement has that keyword or role, or for "minus" a negative operand
 *   each         for every operand of that role, or for every use of that operator
 *   weights      how often the operand of a role is stored, where that is not once
 *   by_value     if the operand of `value_role` is that constant
 *   scale        multiplies the constant before it is stored
 *   complements  after that keyword, the byte of that role is stored inverted
 *   targets      for an assignment to that variable
 *   variant      if this is its first keyword, the row "COMMAND KEYWORD" applies instead
 *
 * A figure is one number, or a list with one for the early parts and one for each tag of `columns`.
 */
#pragma once

#include "frontend/picaxe/resolved.h"

/* clang-format off */
#define PICAXE_SIZE_FIELDS(FIELD) \
    FIELD(numbers, bits, ) FIELD(lists, with, ) FIELD(lists, each, ) FIELD(lists, weights, ) \
    FIELD(lists, by_value, ) FIELD(text, value_role, ) FIELD(number, scale, 1) \
    FIELD(names, complements, ) FIELD(lists, targets, ) FIELD(text, variant, ) \
    FIELD(flag, is_transfer, ) FIELD(flag, is_port_mask, )
RECORD(PicaxeSizeRow, PICAXE_SIZE_FIELDS)

/* `constant` holds the largest value and the width of each band in turn. */
#define PICAXE_TOKEN_FIELDS(FIELD) \
    FIELD(texts, columns, ) FIELD(numbers, constant, ) FIELD(numbers, variable, ) \
    FIELD(numbers, label, ) FIELD(numbers, header, ) FIELD(numbers, implied_end, ) \
    FIELD(numbers, return_table, ) FIELD(number, room_per_call, 0) FIELD(number, task_table, 0)
RECORD(PicaxeTokenSizes, PICAXE_TOKEN_FIELDS)

/* For each bit of a port mask, its place in the chip's registers, or -1. */
#define PICAXE_PORT_MASK_FIELDS(FIELD) FIELD(numbers, places, )
RECORD(PicaxePortMask, PICAXE_PORT_MASK_FIELDS)
/* clang-format on */

typedef struct {
    int64_t bits;
    /* In bytes. Raised as needed where the part lets return addresses pass its memory. */
    int64_t limit;
    Span overflow; /* the first statement that passes the part's memory; nowhere if all fit */
} PicaxeSize;

/* Broken statements count for nothing. */
PicaxeSize picaxe_size(const PicaxeProgram *program);

/* Quicker than a whole count, for a program far larger than the part. */
bool picaxe_fits(const PicaxeProgram *program);
