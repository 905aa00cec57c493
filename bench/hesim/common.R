# What the workloads share: reading a case, drawing its parameters, hesim's input objects, timing and answers.
# A workload takes its numbers from the case's files; the shape of the hesim model is written out for each.

read_case <- function(name) {
  folder <- file.path(cases, name)
  if (!dir.exists(folder)) stop("there is no case at ", folder, "; give --cases=FOLDER", call. = FALSE)
  model <- yaml::read_yaml(file.path(folder, "model.yaml"))
  model$folder <- folder
  if (is.null(model$strategies)) model$strategies <- list(base = list())
  model
}

# One row for each simulated patient.
read_patients <- function(model) {
  rows <- if (is.null(model$patients$file)) rbindlist(model$patients$rows)
          else fread(file.path(model$folder, model$patients$file))
  rows[rep(seq_len(nrow(rows)), each = ceiling(max(model$patients$count, 1) / nrow(rows)))]
}

prob_to_rate <- function(p) -log1p(-p)

# The cases' expressions are valid R as they stand.
evaluate <- function(expression, scope) eval(if (is.character(expression)) str2lang(expression) else expression, scope)

# An environment with n draws of each parameter (a matrix for an mvnormal), or n copies of its mean.
# Parameters that are expressions are evaluated when first read.
draw_parameters <- function(model, n, base_case = FALSE) {
  draws <- new.env()
  lapply(names(model$parameters), function(name) {
    p <- model$parameters[[name]]
    if (!is.list(p)) return(delayedAssign(name, evaluate(p, draws), assign.env = draws))
    draws[[name]] <- switch(p$dist,
      beta = {
        shapes <- if (is.null(p$mean)) c(p$alpha, p$beta) else unlist(mom_beta(p$mean, p$se))
        if (base_case) rep(shapes[[1]] / sum(shapes), n) else rbeta(n, shapes[1], shapes[2])
      },
      gamma = if (base_case) rep(p$mean, n) else rgamma(n, shape = (p$mean / p$se)^2, rate = p$mean / p$se^2),
      mvnormal = {
        mean <- unlist(p$mean)
        covariance <- matrix(unlist(p$covariance), length(mean))
        matrix(if (base_case) rep(mean, each = n) else MASS::mvrnorm(n, mean, covariance), n,
               dimnames = list(NULL, names(mean)))
      },
      stop("no rule to draw ", name, " from ", p$dist))
  })
  draws
}

population <- function(model, patients) {
  strategies <- cbind(data.table(strategy_id = seq_along(model$strategies)), rbindlist(model$strategies))
  hesim_data(strategies, cbind(patients, patient_id = seq_len(nrow(patients)), one = 1),
             states = data.table(state_id = seq_len(length(model$states) - 1)))
}

# Coefficients of a parameter without covariates.
constant <- function(value, n) cbind(one = rep_len(value, n))

# `distribution` turns one of the file's transitions into a params_surv. hesim numbers transitions row by row.
transition_model <- function(model, data, distribution, ...) {
  moves <- rbindlist(lapply(seq_along(model$transitions), function(i) with(model$transitions[[i]],
    data.table(listed = i, from = match(from, model$states), to = match(to, model$states)))))[order(from, to)]
  numbers <- matrix(NA_integer_, length(model$states), length(model$states))
  numbers[cbind(moves$from, moves$to)] <- seq_len(nrow(moves))
  params <- do.call(params_surv_list, lapply(model$transitions, distribution)[moves$listed])
  create_IndivCtstmTrans(params, expand(data), numbers, clock = model$clock, ...)
}

# A StateVals from the file's `state: value` pairs, each an expression or a schedule on the reset clock.
# Filling tparams_mean directly spares the merges that create_StateVals() does.
state_values <- function(model, data, values, draws, n, method = "wlos") {
  times <- sort(unique(c(0, unlist(lapply(Filter(is.list, values), `[[`, "times")))))
  strategies <- data$strategies$strategy_id
  states <- data$states$state_id
  cells <- CJ(strategy_id = strategies, state_id = states, time_id = seq_along(times))
  by_cell <- matrix(nrow = nrow(cells), byrow = TRUE, unlist(Map(function(strategy, state, time) {
    value <- values[[model$states[state]]]
    if (is.list(value)) value <- value$values[[findInterval(time, unlist(value$times))]]
    rep_len(if (is.null(value)) 0 else evaluate(value, list2env(model$strategies[[strategy]], parent = draws)), n)
  }, cells$strategy_id, cells$state_id, times[cells$time_id])))

  ids <- CJ(strategy_id = strategies, patient_id = data$patients$patient_id, state_id = states,
            time_id = seq_along(times))
  params <- tparams_mean(
    by_cell[cells[ids, on = names(cells), which = TRUE], , drop = FALSE],
    strategy_id = ids$strategy_id, n_strategies = length(strategies),
    patient_id = ids$patient_id, n_patients = nrow(data$patients),
    grp_id = data$patients$grp_id[ids$patient_id], patient_wt = data$patients$patient_wt[ids$patient_id],
    state_id = ids$state_id, n_states = length(states),
    time_id = ids$time_id, time_intervals = time_intervals(times), n_times = length(times))
  StateVals$new(params, method = method, time_reset = length(times) > 1)
}

# hesim pays a one-off cost on each entry to a state, so `at_start` relies on the first state being entered once.
cost_models <- function(model, data, draws, n) lapply(model$costs, function(cost) {
  if (!is.null(cost$states)) return(state_values(model, data, cost$states, draws, n))
  on_entry <- if (is.null(cost$on_entry)) setNames(list(cost$at_start), model$states[1]) else cost$on_entry
  state_values(model, data, on_entry, draws, n, method = "starting")
})

# Trajectories and state probabilities, then QALYs and costs if the model has them.
simulate_patients <- function(model, data, transitions, draws, n, times) {
  valued <- !is.null(model$utility)
  simulation <- IndivCtstm$new(transitions, if (valued) state_values(model, data, model$utility$states, draws, n),
                               if (valued) cost_models(model, data, draws, n))
  simulation$sim_disease(max_t = model$horizon, max_age = if (is.null(model$max_age)) 1000 else model$max_age)
  simulation$sim_stateprobs(times)
  if (valued) {
    simulation$sim_qalys(dr = model$discounting$qalys, lys = FALSE)
    simulation$sim_costs(dr = model$discounting$costs)
  }
  list(trajectories = simulation$disprog_, probabilities = simulation$stateprobs_,
       totals = if (valued) simulation$summarize())
}

measured <- function(measure, value, se = NA_real_) data.table(measure, value = as.numeric(value), se)

# Runs `job` once to warm up and give its answers, then times it: five times, or at least three if it is slow.
benchmark <- function(job, answers) {
  set.seed(1)
  result <- job()
  rows <- answers(result)
  rm(result)
  seconds <- numeric()
  while (length(seconds) < 3 || (length(seconds) < 5 && sum(seconds) < 10))
    seconds <- c(seconds, system.time(job())[["elapsed"]])
  rbind(measured("seconds", median(seconds), sqrt(pi / 2) * sd(seconds) / sqrt(length(seconds))), rows)
}

# Samples are independent, so their spread gives the standard error of their mean.
mean_answers <- function(model, result, states, times) {
  strategy <- names(model$strategies)
  probabilities <- result$probabilities[state_id %in% match(states, model$states) & round(t, 9) %in% times]
  by_sample <- rbind(
    if (!is.null(result$totals)) rbind(
      result$totals$qalys[, .(measure = paste0("qalys|", strategy[strategy_id]), x = qalys)],
      result$totals$costs[category == "total", .(measure = paste0("costs|", strategy[strategy_id]), x = costs)]),
    probabilities[, .(measure = paste("prob", strategy[strategy_id], model$states[state_id], round(t, 9), sep = "|"),
                      x = prob)])
  by_sample[, .(value = mean(x), se = sd(x) / sqrt(.N)), by = measure]
}
