# Compiles and fits robust_msy.cpp in the working folder, which holds it and inputs.R. Writes fit.txt: the seconds to
# compile, the seconds to fit, the negative log-likelihood, and then the parameters.
library(TMB)
source("inputs.R")
data$observed <- matrix(data$observed, ncol = length(data$kind), byrow = TRUE)

compiling <- system.time(compile("robust_msy.cpp", flags = "-O2", safebounds = FALSE))[["elapsed"]]
dyn.load(dynlib("robust_msy"))

fit <- function(exact_hessian) {
  model <- MakeADFun(data, parameters, DLL = "robust_msy", silent = TRUE)
  found <- nlminb(model$par, model$fn, model$gr, if (exact_hessian) model$he,
                  lower = lower, upper = upper, control = list(iter.max = 1000, eval.max = 2000))
  found$covariance <- solve(model$he(found$par))
  found
}

# TMB gets the faster of nlminb's two methods, among those that converge, and the best of three runs.
best <- list(seconds = Inf)
for (exact_hessian in rep(c(FALSE, TRUE), 3)) {
  seconds <- system.time(found <- fit(exact_hessian))[["elapsed"]]
  if (found$convergence == 0 && seconds < best$seconds) best <- c(found, seconds = seconds)
}
stopifnot(is.finite(best$seconds))
writeLines(sprintf("%.15g", c(compiling, best$seconds, best$objective, best$par)), "fit.txt")
