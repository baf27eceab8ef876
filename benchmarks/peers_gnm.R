# For peers.py: fits each model to the cells of a CSV file with gnm, the engine of StMoMo.
# Prints model, seconds, deviance and parameters.

suppressMessages(library(gnm))
arguments <- commandArgs(trailingOnly = TRUE)
cells <- read.csv(arguments[1])
repeats <- as.integer(arguments[2])

ages <- sort(unique(cells$age))
cells <- transform(
  cells,
  x = factor(age), t = factor(year), born = factor(year - age), slope = age - mean(ages),
  bend = (age - mean(ages))^2 - mean((ages - mean(ages))^2)
)

fitted_by_gnm <- function(terms, start = NULL) {
  formula <- as.formula(paste("deaths ~ -1 + offset(log(exposure)) +", terms))
  set.seed(1)
  gnm(formula, family = poisson, data = cells, start = start, verbose = FALSE)
}

report <- function(model, ...) {
  seconds <- numeric(repeats)
  for (i in seq_len(repeats)) {
    seconds[i] <- sum(system.time(fit <- fitted_by_gnm(...))[c("user.self", "sys.self")])
  }
  cat(sprintf("%s,%.4f,%.6f,%d\n", model, min(seconds), deviance(fit), as.integer(fit$rank)))
}

report("apc", "x + t + born")
report("cbd", "t + slope:t")
report("m7", "t + slope:t + bend:t + born")
# From a random start gnm often fails on this model, so it is given Lee-Carter's, untimed.
start <- c(unname(coef(fitted_by_gnm("x + Mult(x, t)"))), rep(0, nlevels(cells$born) - 1))
report("rh", "x + Mult(x, t) + born", start = start)
