# core/transplant: 1,008 patients x 1,000 samples, twelve Weibull transitions, 101 time points.

transplant_job <- function(model, patients, n = model$samples) {
  draws <- draw_parameters(model, n)
  data <- population(model, patients)
  transitions <- transition_model(model, data, function(move) {
    # Each transition has an mvnormal of its own, which its shape names: exp(m1.shape).
    fit <- draws[[sub("^exp\\((.*)\\.shape\\)$", "\\1", move$shape)]]
    params_surv(list(shape = constant(fit[, "shape"], n),
                     scale = cbind(one = fit[, "scale"], fit[, names(patients), drop = FALSE])), "weibull")
  })
  simulate_patients(model, data, transitions, draws, n, times = 0:100 / 10)
}

workloads$transplant <- function() {
  model <- read_case("core/transplant")
  patients <- read_patients(model)
  benchmark(function() transplant_job(model, patients),
            function(result) mean_answers(model, result, c("transplant", "recovery", "relapse", "death"), c(1, 5, 10)))
}
