# Writing the hip run's trajectories as CSV with data.table's fwrite on two threads. The simulation is not timed.
# Further measures: rows and bytes, the size of what was written.

workloads$export <- function() {
  model <- read_case("core/hip")
  set.seed(1)
  trajectories <- hip_job(model, read_patients(model))$trajectories
  file <- tempfile(fileext = ".csv")
  on.exit(unlink(file))
  per_sample <- trajectories[, .N, by = sample]$N
  benchmark(function() fwrite(trajectories, file, nThread = 2), function(result) rbind(
    measured("rows", nrow(trajectories), sd(per_sample) * sqrt(length(per_sample))), measured("bytes", file.size(file))))
}
