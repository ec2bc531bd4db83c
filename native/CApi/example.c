/* Cross-validates a model of simulated subjects, and prints the edges that it found. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "symtensor.h"

enum { N = 300, P = 10 };

static void check(stf_status status) {
    if (status != STF_OK) {
        fprintf(stderr, "error %d: %s\n", (int)status, stf_last_error());
        exit(1);
    }
}

static double uniform(void) { return (double)rand() / RAND_MAX - 0.5; }

int main(void) {
    static double x[N][P][P], y[N], predicted[N], coefficients[P][P], intercept;
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < P; j++)
            for (int k = 0; k <= j; k++) x[i][j][k] = x[i][k][j] = j == k ? 1 : uniform();
        /* Each pair counts twice, so the three true coefficients are 1. */
        y[i] = 2 * (x[i][0][1] + x[i][0][2] + x[i][1][2]) + 0.2 * uniform();
    }

    stf_options options;
    stf_data *data;
    stf_model *model;
    check(stf_options_init(&options, sizeof options));
    options.rank = 2;
    check(stf_data_create(N, P, &x[0][0][0], N * P * P, y, N, NULL, 0, NULL, 0, 0, &data));
    check(stf_cross_validate(data, &options, &model));
    check(stf_data_free(data));

    stf_summary summary;
    check(stf_model_summary(model, &summary, sizeof summary));
    check(stf_coefficients(model, &coefficients[0][0], P * P, &intercept, 1));
    check(stf_predict(model, N, &x[0][0][0], N * P * P, NULL, 0, predicted, N));
    check(stf_model_free(model));

    printf("penalty %.3g, held-out error %.3g; subject 0: %.2f predicted, %.2f observed\nedges:", summary.penalty,
           summary.held_out_error, predicted[0], y[0]);
    for (int j = 0; j < P; j++)
        for (int k = j + 1; k < P; k++)
            if (fabs(coefficients[j][k]) > 0.1) printf(" %d-%d (%.1f)", j, k, coefficients[j][k]);
    printf("\n");
    return 0;
}
