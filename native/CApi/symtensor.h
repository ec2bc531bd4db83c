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
#define STF_ABI_VERSION 2

typedef int32_t stf_status;
enum {
    STF_OK = 0,
    STF_INVALID_ARGUMENT = 1, /* a null pointer, a wrong length, or a handle that is unknown or freed */
    STF_INVALID_INPUT = 2,    /* data or options that no model can be fitted with, or a file that cannot be used */
    STF_OUT_OF_MEMORY = 3,
    STF_INTERNAL_ERROR = 4,
    STF_CANCELLED = 5
};

enum {
    STF_GAUSSIAN = 0,
    STF_BINOMIAL = 1,
    STF_POISSON = 2,
    STF_GAMMA = 3,
    STF_MULTINOMIAL = 4,
    STF_COX = 5,     /* the response has two columns: the time, and 1 for an event or 0 for none */
    STF_ORDINAL = 6, /* levels are numbered from 0 */
    STF_INVERSE_GAUSSIAN = 7
};

/* What each matrix goes through. The model applies its own to new subjects. Only stf_cross_validate takes the last. */
enum { STF_NO_TRANSFORM = 0, STF_ROOT = 1, STF_LOG = 2, STF_LOG1P = 3, STF_AUTO_TRANSFORM = 4 };

enum { STF_LASSO = 0, STF_MCP = 1, STF_SCAD = 2 };

/* How stf_cross_validate chooses. */
enum { STF_BY_FOLDS = 0, STF_BY_BIC = 1 };

/* Flags of data: store in single precision; let NaN mark an entry that takes the training mean; and, in stf_subjects alone,
 * the matrices are floats, which are stored as they are. */
enum { STF_SINGLE_PRECISION = 1, STF_ALLOW_MISSING = 2, STF_FLOATS = 4 };

/* A whole matrix, or one triangle of it, row by row. A strict one has no diagonal. */
enum { STF_WHOLE = 0, STF_LOWER = 1, STF_STRICT_LOWER = 2, STF_UPPER = 3, STF_STRICT_UPPER = 4 };

/* What stf_apply writes. */
enum {
    STF_MEANS = 0,    /* subjects x outputs expected responses or probabilities; for Cox, linear predictors */
    STF_LINEAR = 1,   /* subjects x predictors linear predictors */
    STF_SCORES = 2,   /* subjects x predictors x components: each sub-network's term of the linear predictor */
    STF_INTERVALS = 3 /* subjects x outputs x 2: where 90% of continuous responses lie, after cross-validation */
};

/* Flags of stf_options: search the rank; the sparsest model within one standard error; refit without the L1 penalty;
 * let each component find a size of its own. */
enum { STF_AUTO_RANK = 1, STF_ONE_STANDARD_ERROR = 2, STF_RELAX = 4, STF_AUTO_SIZE = 8 };

typedef struct stf_data stf_data;
typedef struct stf_model stf_model;

/* Start from zeros, and set size to sizeof (stf_subjects). */
typedef struct stf_subjects {
    size_t size;
    size_t count;
    size_t regions;
    int32_t layout;
    int32_t flags;
    const void *matrices; /* doubles, or floats with STF_FLOATS */
    size_t matrices_length;
    const double *covariates; /* optional: a row a subject, no intercept */
    size_t covariates_length;
    const double *offset; /* optional: a known term of each subject's linear predictor */
    size_t offset_length;
} stf_subjects;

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
    /* Since version 2, all optional. */
    const volatile int32_t *cancel; /* a fit ends with STF_CANCELLED soon after another thread or a signal makes it nonzero */
    int32_t transform;     /* STF_NO_TRANSFORM */
    int32_t penalty_shape; /* STF_LASSO */
    int32_t criterion;     /* STF_BY_FOLDS */
    int32_t confounds;     /* 0: this many of the last covariates are removed from the edges, and do not predict */
    /* The most regions in a component; stf_fit takes one. With a size, the default penalty is 0. */
    const int32_t *sizes;
    size_t sizes_length;
    /* For cross-validation: ranks to choose among; and your own folds, as repeats x subjects labels from 0 to folds - 1. */
    const int32_t *ranks;
    size_t ranks_length;
    const int32_t *fold_labels;
    size_t fold_labels_length;
} stf_options;

/* A model file does not say how its fit went: converged is then -1, and objective and stationarity are NaN. */
typedef struct stf_summary {
    int32_t regions;
    int32_t covariates;
    int32_t outputs; /* the responses, classes or levels; 1 for the binomial family */
    int32_t rank;
    int32_t components; /* those that are not zero */
    int32_t converged;
    double penalty;
    double shrinkage;
    double objective;
    double stationarity;
    double held_out_error; /* NaN without cross-validation */
    /* Since version 2. */
    int32_t family;
    int32_t transform;
    int32_t predictors; /* the linear ones: as many as outputs, but 1 for the ordinal family */
    int32_t iterations;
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

/* The same for floats, triangles and offsets. */
stf_status stf_data_from(const stf_subjects *subjects, const double *response, size_t response_length, const double *weights,
                         size_t weights_length, stf_data **data);

/* options may be NULL for the defaults. */
stf_status stf_fit(const stf_data *data, const stf_options *options, double penalty, double shrinkage, stf_model **model);
stf_status stf_cross_validate(const stf_data *data, const stf_options *options, stf_model **model);

/* size is sizeof *summary. */
stf_status stf_model_summary(const stf_model *model, stf_summary *summary, size_t size);

/* The fit's warnings, one a line, in UTF-8. Valid until the model is freed. */
stf_status stf_model_warnings(const stf_model *model, const char **warnings);

/* Writes subjects x outputs expected responses or probabilities. NaN in a matrix takes the training mean, and so does the
 * diagonal if all training subjects had the same. If one triangle is all 0 or NaN, the other is mirrored. */
stf_status stf_predict(const stf_model *model, size_t subjects, const double *matrices, size_t matrices_length,
                       const double *covariates, size_t covariates_length, double *predictions, size_t predictions_length);

/* The same for floats, triangles and offsets, and for linear predictors, scores and intervals. */
stf_status stf_apply(const stf_model *model, const stf_subjects *subjects, int32_t what, double *results, size_t results_length);

/* coefficients is predictors x regions x regions; effects is predictors x (1 + covariates), each intercept first. */
stf_status stf_coefficients(const stf_model *model, double *coefficients, size_t coefficients_length, double *effects,
                            size_t effects_length);

/* weights is predictors x components; factors is components x regions, each of unit norm. */
stf_status stf_components(const stf_model *model, double *weights, size_t weights_length, double *factors, size_t factors_length);

/* outputs - predictors values. For the ordinal family, the log odds of level k or below are threshold k less the predictor. */
stf_status stf_thresholds(const stf_model *model, double *thresholds, size_t thresholds_length);

/* A copy of a fitted model with names, in UTF-8, by which the command matches files and columns to it. Each list is optional. */
stf_status stf_model_with_names(const stf_model *model, const char *const *regions, size_t regions_length,
                                const char *const *covariates, size_t covariates_length, const char *const *classes,
                                size_t classes_length, stf_model **named);

/* model.json, as the command writes and reads it. The file appears whole or not at all. */
stf_status stf_model_save(const stf_model *model, const char *path);
stf_status stf_model_load(const char *path, stf_model **model);

/* The same as text, which is valid until the model is freed. */
stf_status stf_model_to_json(const stf_model *model, const char **json);
stf_status stf_model_from_json(const char *json, stf_model **model);

/* NULL is allowed. A model does not need its data. */
stf_status stf_data_free(stf_data *data);
stf_status stf_model_free(stf_model *model);

#ifdef __cplusplus
}
#endif

#endif
