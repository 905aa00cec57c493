# The spline of modelling/spline-hazard as the only transition, alive to dead: 10,000 patients x 100 samples.

spline_job <- function(model, patients = 10000, n = 100) {
  data <- population(model, data.table(age = rep(0, patients)))
  transitions <- transition_model(model, data, function(move) {
    gammas <- setNames(lapply(move$gammas, constant, n), paste0("gamma", seq_along(move$gammas) - 1))
    params_surv(gammas, "survspline", aux = list(knots = unlist(move$knots), scale = "log_cumhazard"))
  })
  simulate_patients(model, data, transitions, NULL, n, times = 0:10)
}

workloads$spline <- function() {
  model <- read_case("modelling/spline-hazard")
  spline <- Find(function(move) move$dist == "spline", model$transitions)
  model$states <- c("alive", "dead")
  model$transitions <- list(modifyList(spline, list(from = "alive", to = "dead")))
  # The two clocks agree in a starting state, and on this one hesim need not draw from a truncated distribution.
  model$clock <- "reset"
  benchmark(function() spline_job(model), function(result) mean_answers(model, result, "alive", c(1, 3, 10)))
}
