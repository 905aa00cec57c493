# Fits every family that write_fit() supports to simulated data, and writes tests/fixtures/fits: one JSON file for
# each fit, and predictions.csv with flexsurv's own hazards for them. Run from the repository's root:
#
#   Rscript tests/peers/make_fits.R
suppressPackageStartupMessages(library(flexsurv))
source("r/write_fit.R")
folder <- "tests/fixtures/fits"
dir.create(folder, recursive = TRUE, showWarnings = FALSE)

set.seed(20240611)
n <- 900
grades <- c("low", "medium", "high")
trial <- data.frame(
  age = round(runif(n, 40, 85), 1),
  treated = rbinom(n, 1, 0.5),
  sex = factor(sample(c("Female", "Male"), n, TRUE)),
  region = sample(c("East", "North West", "South"), n, TRUE),
  grade = factor(sample(grades, n, TRUE), grades, ordered = TRUE),
  smoker = runif(n) < 0.3,
  stage = sample(1:3, n, TRUE),
  marker = round(rlnorm(n, 1, 0.5), 2))
risk <- with(trial, 0.02 * (age - 60) - 0.4 * treated + 0.25 * (sex == "Male") + 0.2 * (region == "South") +
                    0.2 * (as.integer(grade) - 2) + 0.3 * smoker + 0.1 * (stage - 2) + 0.2 * (log(marker) - 1))
event_time <- rgengamma(n, mu = 1 - risk, sigma = 0.9, Q = 0.5)
follow_up <- runif(n, 3, 10)
trial <- within(trial, {
  event <- as.integer(event_time <= follow_up)
  years <- pmin(event_time, follow_up)
  months <- 12 * years
  weeks <- 365.25 / 7 * years
  days <- 365.25 * years
})

case <- function(unit, fit) list(unit = unit, fit = fit)
parametric <- function(unit, covariates, dist, ...) {
  case(unit, flexsurvreg(update(covariates, paste0("Surv(", unit, ", event) ~ .")), data = trial, dist = dist, ...))
}
spline <- function(unit, covariates, ...) {
  case(unit, flexsurvspline(update(covariates, paste0("Surv(", unit, ", event) ~ .")), data = trial, ...))
}
with_sum_contrasts <- function(result) {
  old <- options(contrasts = c("contr.sum", "contr.poly"))
  on.exit(options(old))
  result
}

cases <- list(
  "exponential" = parametric("years", ~ 1, "exp"),
  "exponential-days" = parametric("days", ~ treated + sex, "exp"),
  "weibull" = parametric("years", ~ age + sex, "weibull"),
  "weibull-ancillary-months" = parametric("months", ~ age + treated + shape(treated) + shape(sex), "weibull"),
  "weibull-fixed-shape" = parametric("years", ~ treated, "weibull", inits = c(1.25, 3, 0), fixedpars = 1),
  "weibull-all-fixed" = parametric("months", ~ treated, "weibull", inits = c(1.25, 30, 0.4), fixedpars = TRUE),
  "weibull-sum-contrasts" = with_sum_contrasts(parametric("years", ~ region + smoker, "weibull")),
  "weibull-ph-interactions" = parametric("years", ~ treated * sex + region * grade, "weibullPH"),
  "weibull-ph-nested-months" = parametric("months", ~ sex + sex:marker, "weibullPH"),
  "gompertz" = parametric("years", ~ treated + smoker, "gompertz"),
  "gompertz-ancillary-months" = parametric("months", ~ sex, "gompertz", anc = list(shape = ~ treated)),
  "gamma-ordered" = parametric("years", ~ grade + factor(stage), "gamma"),
  "gamma-weeks" = parametric("weeks", ~ treated + shape(smoker), "gamma"),
  "lognormal-transformed" = parametric(
    "years", ~ log(age) + I(((age - 60) / 10)^2) + sqrt(marker):treated + I(exp(-abs(marker - 3))), "lnorm"),
  "lognormal-days" = parametric("days", ~ relevel(sex, ref = "Male") + log2(marker) + sdlog(region), "lnorm"),
  "loglogistic-months" = parametric("months", ~ age + smoker * treated, "llogis"),
  "gengamma" = parametric("years", ~ 1, "gengamma"),
  "gengamma-ancillary-months" = parametric(
    "months", ~ age + sex, "gengamma", anc = list(Q = ~ treated, sigma = ~ grade)),
  "spline-no-knots" = spline("years", ~ 1, k = 0),
  "spline-hazard" = spline("years", ~ treated + sex, k = 2, scale = "hazard"),
  "spline-hazard-gammas-days" = spline("days", ~ treated + gamma1(treated) + gamma2(sex), k = 1, scale = "hazard"),
  "spline-odds-months" = spline("months", ~ grade + smoker, k = 3, scale = "odds"),
  "spline-normal" = spline("years", ~ treated + region + gamma1(sex), k = 1, scale = "normal"))

# Between them, these patients take every level of every factor.
patients <- data.frame(
  age = c(45, 60, 71.5, 83), treated = c(0, 1, 0, 1), sex = factor(c("Female", "Male", "Male", "Female")),
  region = c("East", "North West", "South", "South"),
  grade = factor(c("low", "high", "medium", "high"), grades, ordered = TRUE),
  smoker = c(FALSE, TRUE, FALSE, TRUE), stage = c(1, 2, 3, 2), marker = c(0.8, 2.5, 4.75, 7))
# The first and last times lie outside the splines' boundary knots.
years <- c(0.002, 0.25, 1, 2.5, 6, 20)

predictions <- do.call(rbind, lapply(names(cases), function(name) {
  fit <- cases[[name]]$fit
  write_fit(fit, file.path(folder, paste0(name, ".json")), cases[[name]]$unit)
  per_year <- c(years = 1, months = 12, weeks = 365.25 / 7, days = 365.25)[[cases[[name]]$unit]]
  # flexsurv predicts with the contrasts in force at the time, not those of the fit.
  in_context <- if (name == "weibull-sum-contrasts") with_sum_contrasts else identity
  do.call(rbind, lapply(seq_len(if (fit$ncoveffs == 0) 1 else nrow(patients)), function(i) {
    predict <- function(type) in_context(
      summary(fit, newdata = patients[i, ], type = type, t = years * per_year, ci = FALSE, tidy = TRUE)$est)
    data.frame(fit = name, patients[i, ], time_years = years, row.names = NULL,
               cumulative_hazard = sprintf("%.17g", predict("cumhaz")),
               hazard_per_year = sprintf("%.17g", predict("hazard") * per_year))
  }))
}))
write.csv(predictions, file.path(folder, "predictions.csv"), row.names = FALSE, quote = FALSE)

# What a file cannot hold must be refused, with a message that names the cause and no file left behind.
refused <- function(message, fit, ...) {
  force(fit)
  file <- tempfile()
  outcome <- tryCatch(write_fit(fit, file, ...), error = conditionMessage)
  if (!grepl(message, outcome, fixed = TRUE) || file.exists(file)) stop("expected \"", message, "\", got: ", outcome)
}
weibull <- function(covariates, ...) parametric("years", covariates, "weibull", ...)$fit
centre <- 60
refused("give `time_unit`", weibull(~ 1))
refused("give `time_unit`", weibull(~ 1), "hours")
refused("must come from flexsurvreg()", survreg(Surv(years, event) ~ 1, trial), "years")
refused("\"gengamma.orig\"", parametric("years", ~ 1, "gengamma.orig")$fit, "years")
refused("log time", spline("years", ~ 1, k = 0, timescale = "identity", inits = c(-2, 0.2), fixedpars = TRUE)$fit, "years")
refused("poly(age, 2)", weibull(~ poly(age, 2)), "years")
refused("scale(age)", parametric("years", ~ scale(age), "exp")$fit, "years")
refused("mean(age)", weibull(~ I(age - mean(age))), "years")
refused("constant in the R workspace", weibull(~ I(age - centre)), "years")
refused("cut(age, 3)", weibull(~ cut(age, 3)), "years")
refused("labels", weibull(~ factor(treated, labels = c("no", "yes"))), "years")
refused("offset()", flexsurvreg(Surv(years, event) ~ sex + offset(treated), data = trial, dist = "weibull"), "years")
refused("intercept", parametric("years", ~ 0 + sex, "gompertz")$fit, "years")
refused("covariance", weibull(~ sex, hessian = FALSE), "years")
refused("did not converge", weibull(~ sex, inits = c(3, 9, 1), control = list(maxit = 2)), "years")

relative <- flexsurvreg(Surv(years, event) ~ 1, data = trial, dist = "weibull", bhazard = rep(0.01, n))
stopifnot(grepl("excess hazard", tryCatch(write_fit(relative, tempfile(), "years"), warning = conditionMessage)))
