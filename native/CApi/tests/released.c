/* A program of the first release: it has only that header, and so that size of each structure. It calls every function. */
#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "symtensor-1.h"

enum { N = 200, P = 6 };

/* What lies behind a structure must be neither written, nor read as options. */
static struct { stf_options options; unsigned char behind[256]; } first;
static struct { stf_summary summary; unsigned char behind[256]; } second;

static double uniform(void) { return (double)rand() / RAND_MAX - 0.5; }

int main(void) {
    static double x[N][P][P], y[N], z[N], predicted[N], coefficients[P][P], effects[2], weight, factor[P];
    static int32_t groups[N];
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < P; j++)
            for (int k = 0; k <= j; k++) x[i][j][k] = x[i][k][j] = uniform();
        z[i] = uniform();
        y[i] = 5 + 3 * z[i] + x[i][0][0] + 2 * x[i][0][1] + x[i][1][1] + 0.01 * uniform();
        groups[i] = i / 2;
    }
    memset(&first, 0xFF, sizeof first);
    memset(&second, 0xFF, sizeof second);

    stf_data *data;
    stf_model *fitted, *chosen;
    assert(stf_abi_version() >= STF_ABI_VERSION);
    assert(stf_options_init(&first.options, sizeof first.options) == STF_OK);
    assert(first.options.rank == 3 && first.options.folds == 5 && first.options.tolerance == 0.01);
    first.options.rank = 1;
    first.options.groups = groups;
    first.options.groups_length = N;
    assert(stf_data_create(N, P, &x[0][0][0], N * P * P, y, N, z, N, NULL, 0, 0, &data) == STF_OK);
    assert(stf_fit(data, &first.options, 0.001, 0, &fitted) == STF_OK);
    assert(stf_cross_validate(data, &first.options, &chosen) == STF_OK);

    const char *warnings = NULL;
    assert(stf_model_warnings(fitted, &warnings) == STF_OK && warnings[0] == 0);
    assert(stf_model_summary(chosen, &second.summary, sizeof second.summary) == STF_OK);
    assert(second.summary.regions == P && second.summary.covariates == 1 && second.summary.held_out_error < 0.01);
    assert(stf_coefficients(fitted, &coefficients[0][0], P * P, effects, 2) == STF_OK);
    assert(fabs(coefficients[0][1] - 1) < 0.02 && fabs(effects[0] - 5) < 0.02 && fabs(effects[1] - 3) < 0.02);
    assert(stf_components(fitted, &weight, 1, factor, P) == STF_OK && fabs(weight - 2) < 0.04);
    assert(stf_predict(fitted, N, &x[0][0][0], N * P * P, z, N, predicted, N) == STF_OK);
    for (int i = 0; i < N; i++) assert(fabs(predicted[i] - y[i]) < 0.05);
    for (size_t i = 0; i < sizeof first.behind; i++) assert(first.behind[i] == 0xFF && second.behind[i] == 0xFF);

    assert(stf_data_free(data) == STF_OK && stf_model_free(fitted) == STF_OK && stf_model_free(chosen) == STF_OK);
    assert(stf_model_free(chosen) == STF_INVALID_ARGUMENT && strstr(stf_last_error(), "freed"));
    return 0;
}
