/* A C program that starts Python, loads the kernels, and then needs neither Python nor the GIL.
 *
 * PYTHON is the path of the interpreter in whose environment lifetime is installed. */
#include <lifetime.h>

#include <stdio.h>

#define CHECK(call) do { int status = call; if (status != LIFETIME_SUCCESS) return status; } while (0)

/* Nelson's insulating fluid: 8 failures among 19 units. */
static int analyse(void)
{
    const double minutes[] = {0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35};
    const int64_t removals[] = {0, 0, 3, 0, 3, 0, 0, 5};
    double params[2], cov[4], loglik;
    CHECK(fit_mle(LIFETIME_WEIBULL, 8, minutes, removals, params, cov, &loglik));
    printf("Newton: shape %.6f, scale %.5f, log-likelihood %.4f\n", params[0], params[1], loglik);

    params[0] = params[1] = 1;
    for (int sweep = 0; sweep < 200; sweep++)
        CHECK(em_step(LIFETIME_WEIBULL, 8, minutes, removals, params, params));
    CHECK(log_likelihood(LIFETIME_WEIBULL, 8, minutes, removals, params, &loglik, NULL, NULL));
    printf("EM:     shape %.6f, scale %.5f, log-likelihood %.4f\n", params[0], params[1], loglik);
    return LIFETIME_SUCCESS;
}

/* Ten units of each kind. By the sixth failure of Y, nine of X have failed. */
static int compare(void)
{
    const int64_t counts[] = {5, 0, 0, 2, 0, 2}, removals[] = {0, 0, 0, 0, 0, 4};
    double value, pvalue;
    CHECK(precedence_statistic(LIFETIME_RANK_SUM_EXPECTED, 10, 6, counts, removals, &value));
    CHECK(precedence_pvalue(LIFETIME_RANK_SUM_EXPECTED, 10, 6, removals, value, &pvalue, NULL));
    printf("Rank sum %g, p-value %.7f\n", value, pvalue);
    return LIFETIME_SUCCESS;
}

int main(void)
{
    PyConfig config;
    PyConfig_InitPythonConfig(&config);
    PyStatus started = PyConfig_SetBytesString(&config, &config.program_name, PYTHON);
    if (!PyStatus_Exception(started))
        started = Py_InitializeFromConfig(&config);
    PyConfig_Clear(&config);
    if (PyStatus_Exception(started))
        Py_ExitStatusException(started);
    if (import_lifetime() < 0) {
        PyErr_Print();
        return 1;
    }

    int status;
    Py_BEGIN_ALLOW_THREADS
    status = analyse();
    if (status == LIFETIME_SUCCESS)
        status = compare();
    Py_END_ALLOW_THREADS
    if (status != LIFETIME_SUCCESS)
        fprintf(stderr, "lifetime returned the status %d\n", status);
    return Py_FinalizeEx() < 0 || status != LIFETIME_SUCCESS;
}
