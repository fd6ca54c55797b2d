#include "cli/lsp/server.h"

#include "cli/lsp/answers.h"
#include "cli/lsp/protocol.h"
#include "rules/value.h"

typedef struct {
    const Session *session;
    FILE *output;
    Buffer *buffers;
    bool is_initialized, is_shut_down, has_exited;
} Server;

static const struct {
    const char *method;
    json_t *(*answer)(Request *request);
} questions[] = {
    {"textDocument/codeAction", lsp_quick_fixes},
    {"textDocument/completion", lsp_completion},
    {"textDocument/definition", lsp_definition},
    {"textDocument/documentSymbol", lsp_outline},
    {"textDocument/hover", lsp_hover},
    {"textDocument/prepareRename", lsp_prepare_rename},
    {"textDocument/references", lsp_references},
    {"textDocument/rename", lsp_rename},
};

static const char introduction[] =
    "{\"serverInfo\": {\"name\": \"basport\", \"version\": \"" BASPORT_VERSION "\"},"
    " \"capabilities\": {"
    "  \"positionEncoding\": \"utf-16\","
    "  \"textDocumentSync\": {\"openClose\": true, \"change\": 2, \"save\": true},"
    "  \"codeActionProvider\": {\"codeActionKinds\": [\"quickfix\"]},"
    "  \"completionProvider\": {\"triggerCharacters\": [\".\"]},"
    "  \"definitionProvider\": true,"
    "  \"documentSymbolProvider\": true,"
    "  \"hoverProvider\": true,"
    "  \"referencesProvider\": true,"
    "  \"renameProvider\": {\"prepareProvider\": true}}}";

/* Where the buffer is linked in, or the end of the list. */
static Buffer **slot_of(Server *server, const char *uri) {
    Buffer **slot = &server->buffers;
    while (*slot && !string_equals((*slot)->uri, uri))
        slot = &(*slot)->next;
    return slot;
}

static void close_buffer(Buffer **slot) {
    Buffer *buffer = *slot;
    *slot = buffer->next;
    arena_destroy(buffer->arena);
}

static void show_buffer(Server *server, Arena *arena, Buffer **slot, Buffer *buffer) {
    if (*slot)
        close_buffer(slot);
    buffer->next = *slot;
    *slot = buffer;
    protocol_notify(server->output, "textDocument/publishDiagnostics",
                    json_pack("{s:s, s:I, s:o}", "uri", buffer->uri, "version",
                              (json_int_t)buffer->version, "diagnostics",
                              lsp_diagnostics(arena, buffer)));
}

/* A saved file may be one that others include, or their configuration. */
static void check_all_anew(Server *server, Arena *arena) {
    for (Buffer **slot = &server->buffers; *slot; slot = &(*slot)->next) {
        const Buffer *old = *slot;
        show_buffer(server, arena, slot,
                    buffer_new(server->session, old->uri, old->language, old->version, old->text));
    }
}

static void take_notice(Server *server, Arena *arena, const char *method,
                        const json_t *parameters) {
    const json_t *document = json_object_get(parameters, "textDocument");
    const char *uri = value_string(document, "uri");
    int64_t version = value_integer(document, "version", 0);
    Buffer **slot = slot_of(server, uri ? uri : "");
    if (string_equals(method, "textDocument/didOpen") && uri) {
        const char *language = value_string(document, "languageId");
        Text text = text_after_change(text_start(arena), document);
        show_buffer(server, arena, slot, buffer_new(server->session, uri, language, version, text));
    } else if (string_equals(method, "textDocument/didChange") && uri && *slot) {
        const json_t *changes = json_object_get(parameters, "contentChanges");
        Text text = text_start(arena);
        text_add_bytes(&text, (*slot)->text.bytes, (*slot)->text.length);
        for (size_t index = 0; index < json_array_size(changes); index++)
            text = text_after_change(text, json_array_get(changes, index));
        show_buffer(server, arena, slot,
                    buffer_new(server->session, uri, (*slot)->language, version, text));
    } else if (string_equals(method, "textDocument/didClose") && uri && *slot) {
        close_buffer(slot);
        protocol_notify(server->output, "textDocument/publishDiagnostics",
                        json_pack("{s:s, s:[]}", "uri", uri, "diagnostics"));
    } else if (string_equals(method, "textDocument/didSave") ||
               string_equals(method, "workspace/didChangeWatchedFiles")) {
        check_all_anew(server, arena);
    }
}

static void answer_question(Server *server, Arena *arena, const json_t *id, const char *method,
                            const json_t *parameters) {
    size_t index = 0;
    while (index < COUNT_OF(questions) && !string_equals(questions[index].method, method))
        index++;
    if (index == COUNT_OF(questions)) {
        protocol_refuse(server->output, id, RPC_METHOD_NOT_FOUND,
                        arena_format(arena, "there is no method '%s'", method));
        return;
    }
    const char *uri = value_string(json_object_get(parameters, "textDocument"), "uri");
    Request request = {arena, server->session, uri ? *slot_of(server, uri) : NULL, parameters, 0,
                       NULL};
    if (!request.buffer) {
        protocol_refuse(server->output, id, RPC_INVALID_PARAMETERS,
                        "textDocument.uri names no open document");
        return;
    }
    const Source *source = request.buffer->inspection.source;
    json_t *result = NULL;
    if (source) {
        request.offset = position_to_offset(source, json_object_get(parameters, "position"));
        result = questions[index].answer(&request);
    }
    if (request.refusal)
        protocol_refuse(server->output, id, RPC_REQUEST_FAILED, request.refusal);
    else
        protocol_reply(server->output, id, result);
}

static void handle(Server *server, Arena *arena, const json_t *message) {
    FILE *output = server->output;
    const json_t *id = json_object_get(message, "id");
    const json_t *parameters = json_object_get(message, "params");
    const char *method = value_string(message, "method");
    if (!method) {
        if (!json_object_get(message, "result") && !json_object_get(message, "error"))
            protocol_refuse(output, id, RPC_INVALID_REQUEST, "the message names no method");
    } else if (string_equals(method, "exit")) {
        server->has_exited = true;
    } else if (!id) {
        if (server->is_initialized && !server->is_shut_down)
            take_notice(server, arena, method, parameters);
    } else if (server->is_shut_down) {
        protocol_refuse(output, id, RPC_INVALID_REQUEST, "the server has been shut down");
    } else if (string_equals(method, "initialize")) {
        server->is_initialized = true;
        protocol_reply(output, id, json_loads(introduction, 0, NULL));
    } else if (!server->is_initialized) {
        protocol_refuse(output, id, RPC_NOT_INITIALIZED, "'initialize' must come first");
    } else if (string_equals(method, "shutdown")) {
        server->is_shut_down = true;
        protocol_reply(output, id, NULL);
    } else {
        answer_question(server, arena, id, method, parameters);
    }
}

bool server_run(const Session *session, FILE *input, FILE *output) {
    Server server = {.session = session, .output = output};
    while (!server.has_exited && !ferror(output)) {
        Arena *arena = arena_create();
        const char *error = NULL;
        const json_t *message = protocol_read(arena, input, &error);
        if (message)
            handle(&server, arena, message);
        else if (error)
            protocol_refuse(output, NULL, RPC_PARSE_ERROR, error);
        else
            server.has_exited = true;
        arena_destroy(arena);
    }
    while (server.buffers)
        close_buffer(&server.buffers);
    return server.is_shut_down;
}
