/* Copies the pictures and other files that lessons link to into a folder's translation. */
#pragma once

#include "cli/destination.h"

typedef struct {
    const char *lesson;
    const char *link;
    const char *relative; /* from the source folder; NULL if the link leaves it */
    const char *folder;   /* for a link to a folder: the one that the ports must make */
    Output copy;          /* without a path if none is to be made */
} Attachment;

typedef struct {
    Arena *arena;
    Destination *destination;
    ARRAY(Attachment) list;
    Map ports; /* from each program's absolute path to its translation's, or "" */
} Attachments;

/* Records a program or lesson, and the file that was claimed for it, if any. */
void attachments_note_port(Attachments *attachments, const char *source, const char *written);

/* Records the links of a lesson, given by its path from the source folder. */
void attachments_note_links(Attachments *attachments, const char *lesson, const StringList *links);

/*
 * Claims the copies once all is recorded, and reports each link that will not work. False if a copy
 * has no place.
 */
bool attachments_claim(Attachments *attachments);

/* False if a copy could not be written. */
bool attachments_copy(Attachments *attachments);
