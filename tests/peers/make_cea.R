# Simulates a PSA table and writes it to tests/fixtures/cea with hesim's acceptability curves and EVPI for it.
# Run from the repository's root:
#
#   Rscript tests/peers/make_cea.R
library(data.table)
folder <- "tests/fixtures/cea"
dir.create(folder, recursive = TRUE, showWarnings = FALSE)

set.seed(20240612)
samples <- 400
strategies <- c("usual care", "drug A", "drug B", "surgery")
groups <- c("younger", "older")
# Means by group and strategy, close enough that the best strategy changes with the threshold.
qalys <- rbind(c(8, 8.3, 8.5, 8.62), c(5, 5.12, 5.35, 5.42))
costs <- rbind(c(20000, 24000, 31000, 39000), c(15000, 19500, 25000, 31000))

psa <- CJ(sample = seq_len(samples), g = seq_along(groups), s = seq_along(strategies))
psa[, severity := rnorm(1), by = sample]
# Rounded before the analysis, so that hesim sees exactly the numbers in the file.
psa[, qalys := round(qalys[cbind(g, s)] - 0.3 * severity + rnorm(.N, 0, c(0.05, 0.1, 0.15, 0.35)[s]), 6)]
psa[, costs := round(costs[cbind(g, s)] * rlnorm(.N, 0.05 * severity, 0.1), 2)]

wtp <- seq(0L, 100000L, by = 5000L)
joint <- hesim::cea(psa, k = wtp, sample = "sample", strategy = "s", grp = "g", e = "qalys", c = "costs")
pairwise <- hesim::cea_pw(psa, k = wtp, comparator = 1, sample = "sample", strategy = "s", grp = "g",
                          e = "qalys", c = "costs")

write <- function(table, name) fwrite(table, file.path(folder, name), scipen = 10)
write(psa[, .(sample, group = groups[g], strategy = strategies[s], qalys, costs)], "psa.csv")
write(joint$mce[order(g, k, s), .(group = groups[g], wtp = k, strategy = strategies[s], probability = prob,
                                  optimal = best)], "ceac.csv")
write(pairwise$ceac[order(g, k, s), .(group = groups[g], wtp = k, strategy = strategies[s], probability = prob)],
      "ceac-pairwise.csv")
write(joint$evpi[order(g, k), .(group = groups[g], wtp = k, evpi)], "evpi.csv")
