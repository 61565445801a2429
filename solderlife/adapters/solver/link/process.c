/* Settings that make the executable fast by itself, whatever starts it. */
#include <omp.h>
#include <pthread.h>
#include "ccx.h"

void openblas_set_num_threads(int count);

#ifdef __SANITIZE_ADDRESS__
/* ccx leaves its arrays to the system when it ends. */
const char *__asan_default_options(void) { return "detect_leaks=0"; }
#endif

/* Below this, threads would wait for each other longer than they work. */
enum { FEWEST_EQUATIONS_TO_SHARE = 5000 };

static int threads;

int threads_for(int equations) { return equations < FEWEST_EQUATIONS_TO_SHARE || threads < 1 ? 1 : threads; }

/* ccx starts a thread for every loop and every copy, even if it has but one, and then only waits for it. */
int __real_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*work)(void *), void *argument);
int __real_pthread_join(pthread_t thread, void **result);

typedef void *Work(void *argument);
Work cpyparitgmt, setpardoumt, forparllmt, resultsmechmt, resultsthermmt, mafillsmmt;

static int is_loop_of_ccx(Work *work)
{
    return work == cpyparitgmt || work == setpardoumt || work == forparllmt ||
           work == resultsmechmt || work == resultsthermmt || work == mafillsmmt;
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, Work *work, void *argument)
{
    if (!is_loop_of_ccx(work)) return __real_pthread_create(thread, attributes, work, argument);
    *thread = pthread_self();
    work(argument);
    return 0;
}

int __wrap_pthread_join(pthread_t thread, void **result)
{
    return pthread_equal(thread, pthread_self()) ? 0 : __real_pthread_join(thread, result);
}

static int setting(const char *name) { return getenv(name) ? atoi(getenv(name)) : 0; }

__attribute__((constructor)) static void configure_process(void)
{
    puts(" With solderlife material laws"); /* solver/executable.py looks for this */
    threads = setting("SOLDERLIFE_THREADS") ? setting("SOLDERLIFE_THREADS") : setting("OMP_NUM_THREADS");
    if (threads > omp_get_num_procs()) threads = omp_get_num_procs();
    /* The threads of ccx and OpenBLAS would change the order of sums, and ccx's would bypass the fast paths. */
    setenv("NUMBER_OF_CPUS", "1", 1);
    openblas_set_num_threads(1);
}
