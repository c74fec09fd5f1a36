# Gives the answers that OutsideAnswersTest holds motionqi to. Needs nlme and clubSandwich.
#   Rscript answers.R > answers.txt
# The study is the one that SmallStudy.java makes, from the same stream of random numbers.
suppressMessages({library(nlme); library(clubSandwich)})
state <- 20240
uniform <- function() { state <<- (state * 16807) %% 2147483647; state / 2147483647 }
normal <- function() { a <- uniform(); b <- uniform(); sqrt(-2 * log(a)) * cos(2 * pi * b) }
features <- 12
d <- NULL; Y <- NULL
for (person in 0:35) {
  patient <- as.numeric(person %% 3 == 0)
  age <- 20 + 60 * uniform()
  own <- replicate(features, normal())
  for (time in 0:(person %% 4 %% 3)) {
    mdi <- exp(0.4 * normal() + 0.4 * patient)
    y <- own + sqrt(0.5 + mdi^2) * replicate(features, normal()) - 1.5 * log(mdi)
    y[1:3] <- y[1:3] + c(-4, -3, 3) * patient + 0.4 * time
    d <- rbind(d, data.frame(person, patient, age, time, mdi, v = 0.5 + mdi^2))
    Y <- rbind(Y, y)
  }
}
d$y <- Y[, 1]; n <- nrow(d)
say <- function(name, x) cat(name, sprintf("%.10g", unlist(x)), "\n")
each <- function(f) sapply(1:features, function(j) { d$y <- Y[, j]; f(d) })
cat("#", R.version.string, "with nlme", format(packageVersion("nlme")), "and clubSandwich",
    format(packageVersion("clubSandwich")), "\n")

# Least squares: t of patient, and F of patient and age.
wls <- function(f, d, w = 1 / d$v) { d$w <- w; lm(f, d, weights = w) }
for (name in c("ols", "wls")) {
  w <- if (name == "ols") rep(1, n) else 1 / d$v
  r <- each(function(d) {
    full <- wls(y ~ age + time + patient, d, w)
    f <- anova(wls(y ~ time, d, w), full)
    c(coef(summary(full))["patient", ], confint(full)["patient", ],
      coef(full)["patient"] / (sigma(full) * sqrt(mean(1 / w))),
      f$F[2], f$`Pr(>F)`[2], 1 - f$RSS[2] / f$RSS[1])
  })
  parts <- c("effect", "se", "t", "p", "low", "high", "standardised", "F", "F_p", "F_r2")
  for (k in seq_along(parts)) say(paste0(name, "_", parts[k]), r[k, ])
  say(paste0(name, "_q"), p.adjust(r[4, ], "BH"))
  say(paste0(name, "_holm"), p.adjust(r[4, ], "holm"))
}
say("one_sample", with(t.test(d$y), c(estimate, statistic, parameter, p.value, conf.int)))
say("welch", with(t.test(y ~ I(1 - patient), d), c(statistic, parameter, p.value, conf.int)))
say("welch_anova_p", oneway.test(Y[, 5] ~ factor(d$time))$p.value)

# REML over all features, with dense matrices and a general optimiser.
X <- model.matrix(~ age + time + patient, d); p <- ncol(X)
E <- resid(lm(Y ~ X - 1)); S <- tcrossprod(scale(E, FALSE, sqrt(colSums(E^2) / (n - p)))) / features
ZZ <- outer(d$person, d$person, "==")
restricted <- function(V) {
  W <- solve(V); M <- t(X) %*% W %*% X; P <- W - W %*% X %*% solve(M, t(X) %*% W)
  -(determinant(V)$modulus + determinant(M)$modulus + (n - p) * log(sum(P * S) / (n - p))) / 2
}
reml <- function(name, start, v, tau = function(l) 0) {
  best <- optim(start, function(l) restricted(diag(v(l)) + tau(l) * ZZ), method = "BFGS",
                control = list(fnscale = -1, reltol = 1e-15, ndeps = rep(1e-5, length(start))))
  say(paste0(name, "_variance"), v(best$par) / mean(v(best$par)))
  say(paste0(name, "_gain"), best$value - restricted(diag(n)))
  say(paste0(name, "_person"), tau(best$par) / mean(v(best$par)))
}
reml("reml", 0, function(l) 1 + exp(l) * d$mdi^2)
reml("reml_groups", c(0, 0, 0), function(l)
  ifelse(d$patient == 1, exp(l[1]) + exp(l[2]) * d$mdi^2, 1 + exp(l[3]) * d$mdi^2))
reml("reml_repeated", c(0, 0), function(l) 1 + exp(l[1]) * d$mdi^2, function(l) exp(l[2]))

# Diagnostics of OLS: the cubic, and Engle's test with scans in its order.
cubic <- lm(apply(E, 1, var) ~ poly(d$mdi, 3)); say("global_r2", summary(cubic)$r.squared)
lags <- n %/% 5
say("arch_p", apply(E[order(fitted(cubic)), ], 2, function(e) {
  lagged <- embed((e - mean(e))^2, lags + 1)
  pchisq(nrow(lagged) * summary(lm(lagged[, 1] ~ lagged[, -1]))$r.squared, lags, lower.tail = FALSE)
}))

# The sandwich: t, df and p of patient and of time, and Hotelling's F, df and p of both.
sandwich <- function(name, fit, ...) {
  V <- vcovCR(fit, cluster = d$person, type = "CR2", ...)
  t <- as.data.frame(coef_test(fit, V))[c(4, 3), ]
  f <- Wald_test(fit, constrain_zero(c("patient", "time")), V, test = "HTZ")
  say(name, c(rbind(t$tstat, t$df_Satt, t$p_Satt), f$Fstat, f$df_denom, f$p_val))
}
sandwich("cr2_ols", lm(y ~ age + time + patient, d))
sandwich("cr2_wls", lm(y ~ age + time + patient, d, weights = 1 / v), target = d$v)
tight <- lmeControl(opt = "optim", msTol = 1e-14, msMaxIter = 1000, apVar = FALSE, .relStep = 1e-6)
sandwich("cr2_mixed", lme(y ~ age + time + patient, d, ~ 1 | person, control = tight))
# clubSandwich 0.5.8 cannot read a variance function's covariance for a person with one scan.
registerS3method("targetVariance", "stated", function(obj, cluster) obj$blocks,
                 envir = asNamespace("clubSandwich"))
mixed <- function(l) {
  d$w <- 1 + exp(l) * d$mdi^2
  lme(y ~ age + time + patient, d, ~ 1 | person, weights = varFixed(~ w), control = tight)
}
l <- optimize(function(l) logLik(mixed(l)), c(-4, 4), maximum = TRUE, tol = 1e-6)$maximum
fit <- mixed(l); own <- 1 + exp(l) * d$mdi^2; tau <- c(getVarCov(fit)) / fit$sigma^2
fit$blocks <- lapply(split(own, d$person), function(v) diag(v, length(v)) + tau)
class(fit) <- c("stated", class(fit))
sandwich("cr2_mixed_motion", fit)

# Beyond motion, at a reliability of 0.6, with known weights.
extended <- y ~ age + time + patient + mdi + rank(mdi)
estimators <- function(X, w) solve(t(X) %*% (w * X), t(w * X))
X1 <- model.matrix(extended, d); A0 <- estimators(X, 1 / d$v); A1 <- estimators(X1, 1 / d$v)[1:p, ]
beyond <- function(d, rows, r) {
  A <- (A0 - (A0 - A1) / r)[rows, , drop = FALSE]; b <- A %*% d$y
  V <- sigma(wls(extended, d))^2 * A %*% (d$v * t(A)); f <- drop(t(b) %*% solve(V, b)) / length(rows)
  c(b[1], sqrt(V[1, 1]), pf(f, length(rows), n - p - 2, lower.tail = FALSE))
}
r <- each(function(d) {
  plain <- coef(summary(wls(y ~ age + time + patient, d)))["patient", ]
  ends <- cbind(beyond(d, "patient", 1), beyond(d, "patient", 0.6))
  both <- function(k) beyond(d, c("patient", "age"), 1 / k)[3]
  c(ends[1:2, 2], if (all(ends[1, ] * plain[1] > 0)) max(plain[4], ends[3, ]) else 1,
    max(0, 1 - ends[1, 1] / plain[1]),
    max(anova(wls(y ~ time, d), wls(y ~ age + time + patient, d))$`Pr(>F)`[2],
        both(1 / 0.6), optimize(both, c(0, 1 / 0.6), maximum = TRUE, tol = 1e-9)$objective),
    coef(summary(wls(y ~ age + time + patient + mdi, d)))["mdi", c(1, 3, 4)])
})
parts <- c("beyond_effect", "beyond_se", "beyond_p", "beyond_zero", "beyond_F_p",
           "motion_effect", "motion_t", "motion_p")
for (k in seq_along(parts)) say(parts[k], r[k, ])
say("beyond_tipping", uniroot(function(r) beyond(d, "patient", r)[3] - 0.05,
                              c(r[4, 1] + 1e-6, 1), tol = 1e-10)$root)
# The same with the sandwich, for the third feature.
d$y <- Y[, 3]; fit <- lm(extended, d)
row <- matrix(c(0, 0, 0, 1, (1 - 1 / 0.6) * (estimators(X, 1) %*% X1[, 5:6])["patient", ]), 1)
test <- linear_contrast(fit, vcovCR(fit, cluster = d$person, type = "CR2"), row)
say("beyond_cr2", c(test$Est, test$SE, test$df))
