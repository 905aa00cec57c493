# core/hip: 2 strategies x 1,000 patients x 500 samples, with state probabilities every year.

hip_population <- function(model, patients) {
  population(model, patients[, .(age, male = as.numeric(sex == "Male"))])
}

hip_transitions <- function(model, data, draws, n) {
  log_constant <- function(expression) constant(log(evaluate(expression, draws)), n)
  failure <- draws$failure
  transition_model(model, data, start_age = data$patients$age, function(move) switch(move$dist,
    exponential = params_surv(list(rate = log_constant(move$rate)), "exp"),
    fixed = params_surv(list(est = constant(move$after, n)), "fixed"),
    weibull_ph = params_surv(list(
      shape = constant(failure[, "lngamma"], n),
      scale = cbind(one = failure[, "cons"], failure[, c("age", "male", "np1"), drop = FALSE])), "weibullPH"),
    piecewise_exponential = params_surv(
      setNames(lapply(move$rates, log_constant), paste0("rate", seq_along(move$rates))), "pwexp",
      aux = list(time = move$times))))
}

hip_job <- function(model, patients, n = model$samples) {
  draws <- draw_parameters(model, n)
  data <- hip_population(model, patients)
  simulate_patients(model, data, hip_transitions(model, data, draws, n), draws, n, times = 0:model$horizon)
}

hip_answers <- function(model, result) {
  mean_answers(model, result, c("successful primary", "successful revision", "death"), c(5, 20, 40))
}

workloads$hip <- function() {
  model <- read_case("core/hip")
  patients <- read_patients(model)
  benchmark(function() hip_job(model, patients), function(result) hip_answers(model, result))
}
