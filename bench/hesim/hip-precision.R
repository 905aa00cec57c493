# How long hesim needs to pin the hip model's incremental QALYs to a standard error of 0.001, with parameters at
# their base case. That run would take minutes, so it is extrapolated from a shorter one, which computes QALYs only.
#
#   seconds, patients          the measured run, and its patients in each strategy
#   incremental_qalys          its answer
#   variance_per_patient       of one patient's incremental QALYs
#   patients_extrapolated      variance_per_patient / 0.001^2
#   seconds_extrapolated       seconds x patients_extrapolated / patients

# Identical samples of the same 1,000 patients keep hesim's input tables small, as one sample of many would not.
precision_job <- function(model, patients, n, by_patient = FALSE) {
  draws <- draw_parameters(model, n, base_case = TRUE)
  data <- hip_population(model, patients)
  simulation <- IndivCtstm$new(hip_transitions(model, data, draws, n),
                               state_values(model, data, model$utility$states, draws, n))
  simulation$sim_disease(max_t = model$horizon, max_age = model$max_age)
  simulation$sim_qalys(dr = model$discounting$qalys, lys = FALSE, by_patient = by_patient)$qalys_
}

workloads$`hip-precision` <- function() {
  model <- read_case("core/hip")
  patients <- read_patients(model)
  n <- 500
  timing <- benchmark(function() precision_job(model, patients, n), function(result) NULL)

  set.seed(1)
  each <- precision_job(model, patients, n, by_patient = TRUE)
  each <- each[, .(qalys = sum(qalys)), keyby = .(strategy_id, sample, patient_id)]
  gain <- each[strategy_id == 2, qalys] - each[strategy_id == 1, qalys]
  count <- length(gain)
  variance <- measured("variance_per_patient", var(gain), sd((gain - mean(gain))^2) / sqrt(count))
  needed <- variance$value / 0.001^2
  seconds <- timing$value * needed / count
  rbind(timing, measured("patients", count),
        each[, measured(paste0("qalys|", names(model$strategies)[strategy_id]), mean(qalys), sd(qalys) / sqrt(.N)),
             by = strategy_id][, !"strategy_id"],
        measured("incremental_qalys", mean(gain), sd(gain) / sqrt(count)), variance,
        measured("patients_extrapolated", ceiling(needed), variance$se / 0.001^2),
        measured("seconds_extrapolated", seconds,
            seconds * sqrt((timing$se / timing$value)^2 + (variance$se / variance$value)^2)))
}
