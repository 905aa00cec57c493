# Runs a model from R and reads its results: Rscript run_model.R model.yaml results
paths <- commandArgs(trailingOnly = TRUE)
status <- system2("ctstm", shQuote(c("run", paths[1], "--out", paths[2], "--threshold", "20000")), stdout = FALSE)
stopifnot(status == 0)

result <- function(name) read.csv(file.path(paths[2], paste0(name, ".csv")), encoding = "UTF-8", check.names = FALSE)
print(subset(result("icer"), group == "all" & outcome == "icer", c(strategy, comparator, mean, verdict)))
print(aggregate(cbind(qalys, costs) ~ strategy, subset(result("psa"), group == "all"), mean))
