# The lasso on every edge, with 5 folds. Prints its median seconds and its least held-out error.
arguments <- commandArgs(trailingOnly = TRUE)
if (!requireNamespace("glmnet", quietly = TRUE)) {
  message("glmnet is not installed")
  quit(status = 1)
}
rows <- matrix(readBin(arguments[1], "double", file.size(arguments[1]) / 8), nrow = as.integer(arguments[2]), byrow = TRUE)
x <- apply(rows[, -1], 2, function(edge) replace(edge, is.na(edge), mean(edge, na.rm = TRUE)))
runs <- sapply(1:3, function(seed) {
  set.seed(seed)
  c(system.time(fit <- glmnet::cv.glmnet(x, rows[, 1], nfolds = 5))[["elapsed"]], min(fit$cvm))
})
cat(median(runs[1, ]), median(runs[2, ]))
