# modelling/oncology-reset with clock: forward: 2 strategies x 1,000 patients x 500 samples, six families.

# By our name: hesim's name, then the scale on which hesim takes each parameter, in hesim's order.
oncology_families <- list(
  gengamma = list("gengamma", list(mu = identity, sigma = log, q = identity)),
  gompertz = list("gompertz", list(shape = identity, rate = log)),
  lognormal = list("lnorm", list(meanlog = identity, sdlog = log)),
  loglogistic = list("llogis", list(shape = log, scale = log)),
  gamma = list("gamma", list(shape = log, rate = log)),
  weibull = list("weibull", list(shape = log, scale = log)))

oncology_job <- function(model, patients, n = 500) {
  draws <- draw_parameters(model, n)
  data <- population(model, patients)
  transitions <- transition_model(model, data, start_age = patients$age, function(move) {
    family <- oncology_families[[move$dist]]
    params_surv(dist = family[[1]], Map(function(name, link) {
      arms <- link(evaluate(move[[name]], list(treated = 0:1)))
      if (length(arms) == 1) constant(arms, n) else cbind(constant(arms[1], n), treated = diff(arms))
    }, names(family[[2]]), family[[2]]))
  })
  simulate_patients(model, data, transitions, draws, n, times = 0:30)
}

workloads$`oncology-forward` <- function() {
  model <- read_case("modelling/oncology-reset")
  model$clock <- "forward"
  model$patients$count <- 1000
  patients <- read_patients(model)
  benchmark(function() oncology_job(model, patients),
            function(result) mean_answers(model, result, c("stable", "progressed", "dead"), c(1, 5, 15)))
}
