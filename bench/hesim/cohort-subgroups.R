# cohort/hip-subgroups: 2 strategies x 10 subgroups x 60 cycles x 500 samples.

cohort_job <- function(model, patients, mortality, n = model$samples, base_case = FALSE) {
  draws <- draw_parameters(model, n, base_case)
  data <- population(model, patients[, .(grp_id = .I, patient_wt = weight, age, sex)])
  cells <- expand(data, times = seq_len(model$horizon) - 1)
  cycle <- cells$time_id

  # Every vector below runs over cells within samples, the order of hesim's transition matrices.
  each_cell <- function(x) rep(x, each = nrow(cells))
  background <- rep(mortality[data.table(sex = cells$sex, age = cells$age + cycle), rate, on = .(sex, age),
                              roll = TRUE], n)
  scale <- exp(tcrossprod(cbind(1, cells$age, cells$sex == "Male", cells$np1),
                          draws$failure[, c("cons", "age", "male", "np1"), drop = FALSE]))
  growth <- diff(outer(0:model$horizon, exp(draws$failure[, "lngamma"]), `^`))
  failure <- -expm1(-scale * growth[cycle, ])
  primary_death <- each_cell(draws$operative_primary)
  revision_death <- each_cell(draws$operative_revision) + background
  re_revision <- each_cell(draws$re_revision)

  p <- array(0, c(5, 5, nrow(cells) * n))
  p[1, 2, ] <- 1 - primary_death
  p[1, 5, ] <- primary_death
  p[2, 2, ] <- 1 - failure - background
  p[2, 3, ] <- failure
  p[2, 5, ] <- background
  p[3, 4, ] <- 1 - revision_death
  p[3, 5, ] <- revision_death
  p[4, 3, ] <- re_revision
  p[4, 4, ] <- 1 - re_revision - background
  p[4, 5, ] <- background
  p[5, 5, ] <- 1

  # Naming the absorbing state spares hesim a search for it through every matrix.
  simulation <- CohortDtstm$new(CohortDtstmTrans$new(tparams_transprobs(p, tpmatrix_id(cells, n)), absorbing = 5),
                                state_values(model, data, model$utility$states, draws, n),
                                cost_models(model, data, draws, n))
  simulation$sim_stateprobs(n_cycles = model$horizon)
  simulation$sim_qalys(dr = model$discounting$qalys, integrate_method = "riemann_right", lys = FALSE)
  simulation$sim_costs(dr = model$discounting$costs, integrate_method = "riemann_right")
  list(probabilities = simulation$stateprobs_, totals = simulation$summarize(),
       by_group = simulation$summarize(by_grp = TRUE))
}

workloads$`cohort-subgroups` <- function() {
  model <- read_case("cohort/hip-subgroups")
  patients <- read_patients(model)
  mortality <- fread(file.path(model$folder, model$tables$mortality$file))
  benchmark(function() cohort_job(model, patients, mortality), function(result) {
    result$probabilities <- result$probabilities[, .(prob = weighted.mean(prob, patient_wt)),
                                                 by = .(sample, strategy_id, state_id, t)]
    hip_answers(model, result)
  })
}
