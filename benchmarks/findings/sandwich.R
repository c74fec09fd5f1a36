# For each table of a folder, prints clubSandwich's t, df and p of group and of time, and F, df and
# p of both, for OLS, for known variances, and for a variance between people.
suppressMessages({library(nlme); library(clubSandwich)})
tight <- lmeControl(opt = "optim", msTol = 1e-14, msMaxIter = 1000, apVar = FALSE, .relStep = 1e-6)
for (file in list.files(commandArgs(TRUE)[1], full.names = TRUE)) {
  d <- read.delim(file)
  say <- function(name, fit, ...) {
    V <- vcovCR(fit, cluster = d$family, type = "CR2", ...)
    t <- as.data.frame(coef_test(fit, V))[3:4, ]
    f <- Wald_test(fit, constrain_zero(3:4), V, test = "HTZ")
    cat(basename(file), name,
        sprintf("%.12g", c(rbind(t$tstat, t$df_Satt, t$p_Satt), f$Fstat, f$df_denom, f$p_val)), "\n")
  }
  say("ols", lm(y ~ age + group + time, d))
  say("known", lm(y ~ age + group + time, d, weights = 1 / v), target = d$v)
  say("mixed", lme(y ~ age + group + time, d, ~ 1 | family, control = tight))
}
