/* SymTensorFast: sparse symmetric tensor regression on matrices. docs/linking.md has the build commands.
 *
 * Arrays are row-major doubles, and each comes with its length in elements. An optional one may be NULL with a length of 0.
 * No array is kept after a call returns. Any thread may call any function, and threads may share a handle.
 * The library must not be unloaded, nor used in the child of a fork. */
#ifndef SYMTENSOR_H
#define SYMTENSOR_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* It rises when functions or fields are added. A program runs with any library whose version is at least its header's. */
#define STF_ABI_VERSION 1

typedef int32_t stf_status;
enum {
    STF_OK = 0,
    STF_INVALID_ARGUMENT = 1, /* a null pointer, a wrong length, or a handle that is unknown or freed */
    STF_INVALID_INPUT = 2,    /* data or options that no model can be fitted with */
    STF_OUT_OF_MEMORY = 3,
    STF_INTERNAL_ERROR = 4
};

enum { STF_GAUSSIAN = 0, STF_BINOMIAL = 1, STF_POISSON = 2, STF_GAMMA = 3, STF_MULTINOMIAL = 4 };

/* Flags of stf_data_create: store in single precision; let NaN mark an entry that takes the training mean. */
enum { STF_SINGLE_PRECISION = 1, STF_ALLOW_MISSING = 2 };

/* Flags of stf_options: search the rank; the sparsest model within one standard error; refit without the L1 penalty. */
enum { STF_AUTO_RANK = 1, STF_ONE_STANDARD_ERROR = 2, STF_RELAX = 4 };

typedef struct stf_data stf_data;
typedef struct stf_model stf_model;

/* Fill it with stf_options_init, and then change what you need. */
typedef struct stf_options {
    size_t size;
    int32_t family;         /* STF_GAUSSIAN */
    int32_t rank;           /* 3 */
    int32_t threads;        /* 0: one a core. It never changes a result. */
    int32_t max_iterations; /* 10000 */
    int32_t folds;          /* 5 */
    int32_t flags;          /* 0 */
    int64_t seed;           /* 1 */
    double tolerance;       /* 0.01 */
    /* For cross-validation, all optional: penalties (a path from the data), shrinkages (0, 0.03, 0.3), and a label a
     * subject to keep within one fold. */
    const double *penalties;
    size_t penalties_length;
    const double *shrinkages;
    size_t shrinkages_length;
    const int32_t *groups;
    size_t groups_length;
} stf_options;

typedef struct stf_summary {
    int32_t regions;
    int32_t covariates;
    int32_t outputs; /* the responses or classes; 1 for the binomial family */
    int32_t rank;
    int32_t components; /* those that are not zero */
    int32_t converged;
    double penalty;
    double shrinkage;
    double objective;
    double stationarity;
    double held_out_error; /* NaN without cross-validation */
} stf_summary;

int32_t stf_abi_version(void);

/* Why this thread's last call failed, in UTF-8; empty if it did not. Valid until the thread's next call. */
const char *stf_last_error(void);

/* size is sizeof *options. */
stf_status stf_options_init(stf_options *options, size_t size);

/* matrices is subjects x regions x regions. response has a row a subject: several columns are several Gaussian responses,
 * and classes are numbered from 0. covariates (a row a subject, no intercept) and weights are optional. */
stf_status stf_data_create(size_t subjects, size_t regions, const double *matrices, size_t matrices_length,
                           const double *response, size_t response_length, const double *covariates, size_t covariates_length,
                           const double *weights, size_t weights_length, int32_t flags, stf_data **data);

/* options may be NULL for the defaults. */
stf_status stf_fit(const stf_data *data, const stf_options *options, double penalty, double shrinkage, stf_model **model);
stf_status stf_cross_validate(const stf_data *data, const stf_options *options, stf_model **model);

/* size is sizeof *summary. */
stf_status stf_model_summary(const stf_model *model, stf_summary *summary, size_t size);

/* The fit's warnings, one a line, in UTF-8. Valid until the model is freed. */
stf_status stf_model_warnings(const stf_model *model, const char **warnings);

/* Writes subjects x outputs expected responses or probabilities. NaN in a matrix takes the training mean. */
stf_status stf_predict(const stf_model *model, size_t subjects, const double *matrices, size_t matrices_length,
                       const double *covariates, size_t covariates_length, double *predictions, size_t predictions_length);

/* coefficients is outputs x regions x regions; effects is outputs x (1 + covariates), each intercept first. */
stf_status stf_coefficients(const stf_model *model, double *coefficients, size_t coefficients_length, double *effects,
                            size_t effects_length);

/* weights is outputs x components; factors is components x regions, each of unit norm. */
stf_status stf_components(const stf_model *model, double *weights, size_t weights_length, double *factors, size_t factors_length);

/* NULL is allowed. A model does not need its data. */
stf_status stf_data_free(stf_data *data);
stf_status stf_model_free(stf_model *model);

#ifdef __cplusplus
}
#endif

#endif
