/* A small FMI 2 Co-Simulation master for Linux, macOS and Windows. It prints the bits of every output
 * after every step, so that runs can be compared exactly. Half way it serialises the state, frees the
 * instance and goes on in a new one. */

#define _POSIX_C_SOURCE 200809L

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#define NOUSER
#include <windows.h>
#else
#include <dlfcn.h>
#include <pthread.h>
#include <time.h>
#endif

static const char USAGE[] =
    "usage: drive_fmu LIBRARY GUID [OPTION]...\n"
    "A variable is r, i, b or s, for its type, and its value reference: r12. Booleans are 0 or 1.\n"
    "  --set VARIABLE=VALUE      a parameter\n"
    "  --input VARIABLE=A,B,...  an input, which takes these numbers in turn, one a step\n"
    "  --output VARIABLE         a number to print after each step\n"
    "  --resources URI           the resource location\n"
    "  --start S, --step S, --steps N\n"
    "  --straight                do not serialise and restore half way\n"
    "  --save FILE               write the state of half way\n"
    "  --resume FILE             run only the second half, from that state\n"
    "  --cycles N                load, run and unload N times\n"
    "  --host-thread             run each cycle on a thread that ends after unloading\n"
    "  --census                  on Linux, print counts of threads and of cycles that left the library loaded\n"
    "The exit status is 3 if the FMU refuses to initialise, and 1 after any other failure.";

enum { FAILED = 1, REFUSED = 3, CO_SIMULATION = 1, WARNING = 1 };

typedef struct {
    void (*logger)(void *, const char *, int, const char *, const char *, ...);
    void *(*allocate)(size_t, size_t);
    void (*release)(void *);
    void (*step_finished)(void *, int);
    void *environment;
} Callbacks;

#define FUNCTIONS(X)                                                                                   \
    X(void *, Instantiate, (const char *, int, const char *, const char *, const Callbacks *, int, int)) \
    X(void, FreeInstance, (void *))                                                                    \
    X(int, SetupExperiment, (void *, int, double, double, int, double))                                \
    X(int, EnterInitializationMode, (void *))                                                          \
    X(int, ExitInitializationMode, (void *))                                                           \
    X(int, Terminate, (void *))                                                                        \
    X(int, DoStep, (void *, double, double, int))                                                      \
    X(int, SetReal, (void *, const unsigned *, size_t, const double *))                                \
    X(int, SetInteger, (void *, const unsigned *, size_t, const int *))                                \
    X(int, SetBoolean, (void *, const unsigned *, size_t, const int *))                                \
    X(int, SetString, (void *, const unsigned *, size_t, const char *const *))                         \
    X(int, GetReal, (void *, const unsigned *, size_t, double *))                                      \
    X(int, GetInteger, (void *, const unsigned *, size_t, int *))                                      \
    X(int, GetBoolean, (void *, const unsigned *, size_t, int *))                                      \
    X(int, GetFMUstate, (void *, void **))                                                             \
    X(int, SetFMUstate, (void *, void *))                                                              \
    X(int, FreeFMUstate, (void *, void **))                                                            \
    X(int, SerializedFMUstateSize, (void *, void *, size_t *))                                         \
    X(int, SerializeFMUstate, (void *, void *, char *, size_t))                                        \
    X(int, DeSerializeFMUstate, (void *, const char *, size_t, void **))

#define DECLARE(result, name, parameters) result(*name) parameters;
static struct { FUNCTIONS(DECLARE) } fmi;

typedef enum { PARAMETER, INPUT, OUTPUT } Role;

typedef struct {
    Role role;
    char type;
    unsigned reference;
    const char *text;
} Variable;

typedef struct {
    char *data;
    size_t size;
} Bytes;

static struct {
    const char *library, *guid, *resources, *save, *resume;
    double start, step;
    long steps, cycles;
    int straight, host_thread, census;
    Variable *variables;
    size_t count;
} job = {.step = 1, .steps = 2, .cycles = 1};

static long most_threads, left_loaded;

static void fail(int status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(status);
}

#define CALL(name, ...) (fmi.name(__VA_ARGS__) > WARNING ? fail(FAILED, "fmi2" #name " failed") : (void)0)

static void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory) fail(FAILED, "out of memory");
    return memory;
}

static void log_message(void *environment, const char *name, int status, const char *category,
                        const char *format, ...) {
    va_list arguments;
    (void)environment, (void)name, (void)status, (void)category;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
}

/* What differs between systems. */

static void cycle(void);

#ifdef _WIN32

static void *open_library(void) {
    HMODULE library = LoadLibraryA(job.library);
    if (!library) fail(FAILED, "cannot load %s: error %lu", job.library, GetLastError());
    return library;
}

static void find(void *library, const char *name, void *function) {
    FARPROC address = GetProcAddress(library, name);
    if (!address) fail(FAILED, "%s is missing", name);
    memcpy(function, &address, sizeof address);
}

static void close_library(void *library) {
    if (!FreeLibrary(library)) fail(FAILED, "cannot unload: error %lu", GetLastError());
}

static int is_loaded(void) { return GetModuleHandleA(job.library) != NULL; }

static DWORD WINAPI host(void *unused) {
    (void)unused;
    cycle();
    return 0;
}

static void cycle_on_thread(void) {
    HANDLE thread = CreateThread(NULL, 0, host, NULL, 0, NULL);
    if (!thread || WaitForSingleObject(thread, INFINITE)) fail(FAILED, "cannot run a thread");
    CloseHandle(thread);
}

static void wait_a_millisecond(void) { Sleep(1); }

#else

static void *open_library(void) {
    void *library = dlopen(job.library, RTLD_NOW | RTLD_LOCAL);
    if (!library) fail(FAILED, "%s", dlerror());
    return library;
}

static void find(void *library, const char *name, void *function) {
    void *address = dlsym(library, name);
    if (!address) fail(FAILED, "%s is missing", name);
    memcpy(function, &address, sizeof address);
}

static void close_library(void *library) {
    if (dlclose(library)) fail(FAILED, "%s", dlerror());
}

static int is_loaded(void) {
    void *library = dlopen(job.library, RTLD_NOW | RTLD_NOLOAD);
    if (library) close_library(library);
    return library != NULL;
}

static void *host(void *unused) {
    cycle();
    return unused;
}

static void cycle_on_thread(void) {
    pthread_t thread;
    if (pthread_create(&thread, NULL, host, NULL) || pthread_join(thread, NULL))
        fail(FAILED, "cannot run a thread");
}

static void wait_a_millisecond(void) { nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL); }

#endif

static long count_threads(void) {
    char line[256];
    long count = 0;
    FILE *file = fopen("/proc/self/status", "r");
    if (!file) fail(FAILED, "--census needs /proc/self/status");
    while (fgets(line, sizeof line, file) && sscanf(line, "Threads: %ld", &count) != 1) continue;
    fclose(file);
    return count;
}

/* Values. */

static double number(const char *text) {
    char *end;
    double value = strtod(text, &end);
    if (end == text || (*end && *end != ',')) fail(FAILED, "%s is not a number", text);
    return value;
}

/* The item of a comma-separated list that belongs to a step. */
static const char *item(const char *list, long step) {
    const char *at = list;
    while (step-- > 0) {
        const char *comma = strchr(at, ',');
        at = comma ? comma + 1 : list;
    }
    return at;
}

static void set_all(void *instance, Role role, long step) {
    for (const Variable *variable = job.variables; variable < job.variables + job.count; variable++) {
        if (variable->role != role) continue;
        if (variable->type == 's') {
            CALL(SetString, instance, &variable->reference, 1, &variable->text);
            continue;
        }
        double real = number(item(variable->text, step));
        if (variable->type == 'r') CALL(SetReal, instance, &variable->reference, 1, &real);
        if (variable->type == 'i') CALL(SetInteger, instance, &variable->reference, 1, &(int){(int)real});
        if (variable->type == 'b') CALL(SetBoolean, instance, &variable->reference, 1, &(int){real != 0});
    }
}

static void print_outputs(void *instance, long steps_done) {
    printf("%ld", steps_done);
    for (const Variable *variable = job.variables; variable < job.variables + job.count; variable++) {
        if (variable->role != OUTPUT) continue;
        double real = 0;
        int whole = 0;
        uint64_t bits;
        if (variable->type == 'r') CALL(GetReal, instance, &variable->reference, 1, &real);
        if (variable->type == 'i') CALL(GetInteger, instance, &variable->reference, 1, &whole);
        if (variable->type == 'b') CALL(GetBoolean, instance, &variable->reference, 1, &whole);
        memcpy(&bits, &real, sizeof bits);
        printf(" %016" PRIx64, variable->type == 'r' ? bits : (uint64_t)(unsigned)whole);
    }
    putchar('\n');
}

/* Saved state. */

static Bytes read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    long size = file && !fseek(file, 0, SEEK_END) ? ftell(file) : -1;
    if (size <= 0) fail(FAILED, "cannot read %s", path);
    Bytes bytes = {allocate((size_t)size, 1), (size_t)size};
    rewind(file);
    if (fread(bytes.data, 1, bytes.size, file) != bytes.size || fclose(file))
        fail(FAILED, "cannot read %s", path);
    return bytes;
}

static void write_file(const char *path, Bytes bytes) {
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes.data, 1, bytes.size, file) != bytes.size || fclose(file))
        fail(FAILED, "cannot write %s", path);
}

static void *instantiate(void) {
    static const Callbacks callbacks = {log_message, calloc, free, NULL, NULL};
    void *instance = fmi.Instantiate("drive_fmu", CO_SIMULATION, job.guid, job.resources, &callbacks, 0, 0);
    if (!instance) fail(FAILED, "fmi2Instantiate failed");
    return instance;
}

static Bytes serialise(void *instance) {
    void *state = NULL;
    Bytes bytes;
    CALL(GetFMUstate, instance, &state);
    CALL(SerializedFMUstateSize, instance, state, &bytes.size);
    bytes.data = allocate(bytes.size, 1);
    CALL(SerializeFMUstate, instance, state, bytes.data, bytes.size);
    CALL(FreeFMUstate, instance, &state);
    return bytes;
}

/* A new instance in the state of these bytes, which are freed. */
static void *restore(Bytes bytes) {
    void *instance = instantiate(), *state = NULL;
    CALL(DeSerializeFMUstate, instance, bytes.data, bytes.size, &state);
    CALL(SetFMUstate, instance, state);
    CALL(FreeFMUstate, instance, &state);
    free(bytes.data);
    return instance;
}

/* The run. */

static void advance(void *instance, long from, long to) {
    for (long step = from; step < to; step++) {
        /* Volatile, so that no compiler fuses the product with the sum. */
        volatile double elapsed = (double)step * job.step;
        set_all(instance, INPUT, step);
        CALL(DoStep, instance, job.start + elapsed, job.step, 1);
        print_outputs(instance, step + 1);
    }
    long threads = job.census ? count_threads() : 0;
    if (threads > most_threads) most_threads = threads;
}

static void *first_half(void) {
    void *instance = instantiate();
    CALL(SetupExperiment, instance, 0, 0, job.start, 0, 0);
    set_all(instance, PARAMETER, 0);
    CALL(EnterInitializationMode, instance);
    set_all(instance, INPUT, 0);
    if (fmi.ExitInitializationMode(instance) > WARNING) fail(REFUSED, "fmi2ExitInitializationMode failed");
    print_outputs(instance, 0);
    advance(instance, 0, job.steps / 2);
    if (job.straight) return instance;
    Bytes bytes = serialise(instance);
    fmi.FreeInstance(instance);
    if (job.save) write_file(job.save, bytes);
    return restore(bytes);
}

static void cycle(void) {
    void *library = open_library();
#define FIND(result, name, parameters) find(library, "fmi2" #name, &fmi.name);
    FUNCTIONS(FIND)
    void *instance = job.resume ? restore(read_file(job.resume)) : first_half();
    advance(instance, job.steps / 2, job.steps);
    CALL(Terminate, instance);
    fmi.FreeInstance(instance);
    close_library(library);
    if (job.census) left_loaded += is_loaded();
}

static void add_variable(Role role, const char *text) {
    char *end;
    if (!*text || !strchr(role == OUTPUT ? "rib" : "ribs", *text)) fail(FAILED, "%s has a wrong type", text);
    unsigned reference = (unsigned)strtoul(text + 1, &end, 10);
    if (end == text + 1 || *end != (role == OUTPUT ? '\0' : '=')) fail(FAILED, "cannot read %s", text);
    job.variables[job.count++] = (Variable){role, *text, reference, end + 1};
}

static void parse(int count, char **arguments) {
    if (count < 3) fail(FAILED, "%s", USAGE);
    job.library = arguments[1];
    job.guid = arguments[2];
    job.variables = allocate((size_t)count, sizeof(Variable));
    for (int at = 3; at < count; at++) {
        const char *option = arguments[at];
        if (!strcmp(option, "--straight")) job.straight = 1;
        else if (!strcmp(option, "--host-thread")) job.host_thread = 1;
        else if (!strcmp(option, "--census")) job.census = 1;
        else if (++at == count) fail(FAILED, "%s", USAGE);
        else if (!strcmp(option, "--set")) add_variable(PARAMETER, arguments[at]);
        else if (!strcmp(option, "--input")) add_variable(INPUT, arguments[at]);
        else if (!strcmp(option, "--output")) add_variable(OUTPUT, arguments[at]);
        else if (!strcmp(option, "--resources")) job.resources = arguments[at];
        else if (!strcmp(option, "--save")) job.save = arguments[at];
        else if (!strcmp(option, "--resume")) job.resume = arguments[at];
        else if (!strcmp(option, "--start")) job.start = number(arguments[at]);
        else if (!strcmp(option, "--step")) job.step = number(arguments[at]);
        else if (!strcmp(option, "--steps")) job.steps = (long)number(arguments[at]);
        else if (!strcmp(option, "--cycles")) job.cycles = (long)number(arguments[at]);
        else fail(FAILED, "%s", USAGE);
    }
    if (job.save && (job.straight || job.resume)) fail(FAILED, "--save excludes --straight and --resume");
}

int main(int count, char **arguments) {
    parse(count, arguments);
    long before = job.census ? count_threads() : 0;
    for (long done = 0; done < job.cycles; done++) job.host_thread ? cycle_on_thread() : cycle();
    if (job.census) {
        /* The kernel counts a thread for a moment after it has been joined. */
        for (int wait = 0; wait < 2000 && count_threads() != before; wait++) wait_a_millisecond();
        printf("before=%ld most=%ld after=%ld loaded=%ld\n", before, most_threads, count_threads(), left_loaded);
    }
    free(job.variables);
    return fflush(stdout) ? FAILED : 0;
}
