# Prints the values in ReferenceTests.cs, for the subjects of OutcomeSample.cs. Run it with Rscript.
state <- 1
uniform <- function(...) (state <<- (state * 48271) %% 2147483647) / 2147483647
u <- matrix(sapply(1:(120 * 9), uniform), ncol = 9, byrow = TRUE)
x <- u[, 1:6] - 0.5
x[, c(2, 4, 5)] <- 2 * x[, c(2, 4, 5)]
z <- 40 + 10 * u[, 7]
eta <- drop(x %*% c(1, 0.8, -0.7, -0.5, 0.3, 0.9)) + 0.1 * (z - 45)
time <- floor(-5 * log(u[, 8]) * exp(-eta))
event <- u[, 9] < 0.7
level <- factor(findInterval(eta + qlogis(u[, 8]), c(-1.5, 0, 1)), ordered = TRUE)
positive <- exp(eta / 2) * (0.25 + 1.5 * u[, 8])

show <- function(name, values) cat(name, paste(sprintf("%.7f", values), collapse = ", "), "\n")
for (weighted in c(FALSE, TRUE)) {
  w <- if (weighted) 1 + 0:119 %% 3 else rep(1, 120)
  known <- if (weighted) 0.2 * sin(0:119) else rep(0, 120)
  cox <- survival::coxph(survival::Surv(time, event) ~ x + z + offset(known), weights = w, ties = "efron")
  show("cox", coef(cox))
  show("concordance", cox$concordance[["concordance"]])
  ordinal <- MASS::polr(level ~ x + I(z - 45) + offset(known), weights = w, control = list(reltol = 1e-15, maxit = 1000))
  show("ordinal", c(coef(ordinal), ordinal$zeta + 45 * coef(ordinal)[7]))
  show("probabilities", fitted(ordinal)[1, ])
  inverse <- glm(positive ~ x + z + offset(known), inverse.gaussian("log"), weights = w, epsilon = 1e-15, maxit = 200)
  show("inverse Gaussian", coef(inverse)[c(2:8, 1)])
}
