# Simulates a two-arm trial in advanced cancer, and fits the two curves that the oncology model imports.
# The patients are made up. Run from the repository's root:
#
#   Rscript data/oncology/fit.R
suppressPackageStartupMessages(library(flexsurv))
source("r/write_fit.R")

set.seed(1)
n <- 700
trial <- data.frame(
  treated = rep(0:1, n / 2),
  age = round(pmin(pmax(rnorm(n, 63, 9), 35), 85)),
  sex = factor(sample(c("Female", "Male"), n, replace = TRUE)))

# Times are in months. Progression has a median near 9 on control, and a hazard ratio of 0.6 on treatment.
hazard_ratio <- 0.6 ^ trial$treated
progression <- with(trial, qllogis(runif(n) ^ (1 / hazard_ratio), shape = 1.7, lower.tail = FALSE,
                                   scale = 9.5 * exp(-0.008 * (age - 63) - 0.12 * (sex == "Male"))))
survival_after <- with(trial, rweibull(n, shape = 1.2, scale = 17 * exp(-0.015 * (age - 63))))
earlier_death <- with(trial, rexp(n, 0.002 * exp(0.08 * (age - 63))))
follow_up <- runif(n, 24, 42)

trial$months <- pmin(progression, earlier_death, follow_up)
trial$progressed <- trial$months == progression
trial$months_after <- pmin(survival_after, follow_up - progression)
trial$died_after <- trial$months_after == survival_after

# The control arm alone: the model applies the treatment's hazard ratio itself, so that it can wane.
control <- subset(trial, treated == 0)
write_fit(flexsurvreg(Surv(months, progressed) ~ age + sex, data = control, dist = "llogis"),
          "data/oncology/progression.json", time_unit = "months")

progressed <- subset(trial, progressed)
write_fit(flexsurvreg(Surv(months_after, died_after) ~ age, data = progressed, dist = "weibull"),
          "data/oncology/post-progression.json", time_unit = "months")

print(survfit(Surv(months, progressed) ~ treated, data = trial))
effect <- coxph(Surv(months, progressed) ~ treated + age + sex, data = trial)
cat(sprintf("\nLog hazard ratio of progression on treatment: %.3f (standard error %.3f)\n",
            coef(effect)[["treated"]], sqrt(vcov(effect)["treated", "treated"])))
