# core/hip with 1,000 patients who all differ: ages spread evenly from 55 to 75, women and men in turn.

workloads$`hip-varied` <- function() {
  model <- read_case("core/hip")
  i <- 0:999
  patients <- data.table(age = 55 + 20 * i / 999, sex = ifelse(i %% 2 == 1, "Male", "Female"))
  benchmark(function() hip_job(model, patients), function(result) hip_answers(model, result))
}
