/* Runs one workload in CLIPS 6.30.
 *
 *   driver RULES.clp each|batch TEMPLATE...
 *
 * Standard input holds two lists of facts, each a count and then lines of a template's number and four
 * slot values. The first list is asserted and run untimed. The second is timed, and the agenda runs after each
 * of its facts, or with "batch" after the last. The rules may have functions of their own: "start" runs first,
 * and "finish" may report what is in working memory.
 * The output is the CPU nanoseconds, the firings, and the list of what the rules reported.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <clips/clips.h>

enum { SLOTS = 4, MAX_TEMPLATES = 8 };

struct record {
    int template;
    int slots[SLOTS];
};

struct list {
    struct record *records;
    long count, capacity;
};

static void *templates[MAX_TEMPLATES];
static struct list reported;

static void fail(const char *why) {
    fprintf(stderr, "driver: %s\n", why);
    exit(1);
}

static struct record *append(struct list *list) {
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 1024;
        list->records = realloc(list->records, list->capacity * sizeof *list->records);
        if (!list->records) fail("out of memory");
    }
    return &list->records[list->count++];
}

static struct list read_list(void) {
    struct list list = {0};
    long count;
    if (scanf("%ld", &count) != 1) fail("no count");
    while (list.count < count) {
        struct record *r = append(&list);
        if (scanf("%d %d %d %d %d", &r->template, r->slots, r->slots + 1, r->slots + 2, r->slots + 3) != 1 + SLOTS)
            fail("short record");
    }
    return list;
}

/* (report A B ...) hands up to four integers to the driver. */
static int report(void *env) {
    struct record *r = append(&reported);
    int count = EnvRtnArgCount(env);
    for (int i = 0; i < SLOTS; i++) r->slots[i] = i < count ? EnvRtnLong(env, i + 1) : 0;
    return 0;
}

/* Fills the slots by position, which is faster than EnvPutFactSlot's search by name. */
static void assert_record(void *env, const struct record *r) {
    struct fact *fact = EnvCreateFact(env, templates[r->template]);
    for (long i = 0; i < fact->theProposition.multifieldLength; i++) {
        fact->theProposition.theFields[i].type = INTEGER;
        fact->theProposition.theFields[i].value = EnvAddLong(env, r->slots[i]);
    }
    if (!EnvAssert(env, fact)) fail("cannot assert a fact");
}

static long long cpu_nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static void call_if_defined(void *env, const char *function) {
    DATA_OBJECT ignored;
    if (EnvFindDeffunction(env, function)) EnvFunctionCall(env, function, "", &ignored);
}

int main(int argc, char **argv) {
    if (argc < 4 || argc > 3 + MAX_TEMPLATES) fail("usage: driver RULES.clp each|batch TEMPLATE...");
    int batch = strcmp(argv[2], "batch") == 0;
    void *env = CreateEnvironment();
    EnvDefineFunction2(env, "report", 'v', report, "report", "14i");
    EnvSetFactDuplication(env, TRUE); /* spares CLIPS its search for an equal fact */
    if (EnvLoad(env, argv[1]) != 1) fail("cannot load the rules");
    EnvReset(env);
    call_if_defined(env, "start");
    for (int i = 3; i < argc; i++)
        if (!(templates[i - 3] = EnvFindDeftemplate(env, argv[i]))) fail("unknown template");

    struct list setup = read_list(), events = read_list();
    for (long i = 0; i < setup.count; i++) assert_record(env, &setup.records[i]);
    EnvRun(env, -1);

    long long fired = 0, start = cpu_nanoseconds();
    for (long i = 0; i < events.count; i++) {
        assert_record(env, &events.records[i]);
        if (!batch || i == events.count - 1) fired += EnvRun(env, -1);
    }
    long long cost = cpu_nanoseconds() - start;

    call_if_defined(env, "finish");
    printf("%lld %lld %ld\n", cost, fired, reported.count);
    for (long i = 0; i < reported.count; i++) {
        const int *slots = reported.records[i].slots;
        printf("%d %d %d %d\n", slots[0], slots[1], slots[2], slots[3]);
    }
    return 0;
}
