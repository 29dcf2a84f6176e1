lives <- c(0.27, 0.36, 0.03, 0.13, 0.75)
conjugate <- function(y, shape = 9) c(rate = rgamma(1, shape + length(y), 2 + sum(y)))

custom <- function(iter = 3, cdf = exponential_cdf, draw = conjugate, components = exponential_lives, ...) {
  maskedInferenceIIDCustom(lives, c(0, 1), cdf, NULL, draw, components, c(rate = 1), iter, ...)
}

test_that("results have ReliabilityTheory's shapes", {
  expect_named(maskedInferenceIIDExponential(lives, c(0, 1), 5, 9, 0.5), "rate")
  draws <- maskedInferenceIIDExponential(lives, list(1, c(0, 1)), 1, 9, 0.5)
  expect_identical(lapply(draws, class), list(topology = "integer", rate = "numeric"))
  own <- maskedInferenceEXCHExponential(lives, list(c(1, 0), c(0, 1)), 4, 1, 0.5, 0, 0.7)
  expect_named(own, c("topology", "parameters", "hyperparameters"))
  expect_identical(lapply(own$parameters, dim), rep(list(c(4L, 1L)), 5))
  expect_named(own$hyperparameters, c("priorShape", "priorScale"))
})

test_that("the samplers match quadrature", {
  set.seed(1)
  expect_equal(mean(maskedInferenceIIDExponential(lives, c(0, 1), 4000, 9, 0.5)$rate), parallel_mean(lives), tolerance = 0.02)
  expect_equal(mean(custom(1000, shape = 9)$rate), parallel_mean(lives), tolerance = 0.04)
})

test_that("censored systems keep their places", {
  skip_if_not_installed("survival")
  set.seed(2)
  data <- survival::Surv(c(0.9, 0.8, 0.02), c(0, 1, 1))
  draw <- function(y) list(c(rate = 0), lapply(rgamma(3, 11, 2 + rowSums(y)), function(rate) c(rate = rate)))
  starts <- rep(list(c(rate = 1)), 3)
  found <- maskedInferenceEXCHCustom(data, c(0, 1), exponential_cdf, NULL, draw, exponential_lives, starts, c(rate = 0), 600)
  means <- vapply(found$parameters, function(one) mean(one$rate), 0)
  expect_lt(max(abs(means / c(parallel_mean(numeric(), 0.9), parallel_mean(0.8), parallel_mean(0.02)) - 1)), 0.06)
  expect_identical(found$hyperparameters, data.frame(rate = rep(0, 600)))
})

test_that("set.seed makes results repeat, and they differ without it", {
  for (run in list(custom, function() maskedInferenceIIDExponential(lives, c(0, 1), 3, 9, 0.5))) {
    set.seed(3)
    first <- run()
    expect_false(identical(run(), first))
    set.seed(3)
    expect_identical(run(), first)
  }
})

test_that("conditions in a callback come back as they were", {
  own <- errorCondition("mine", class = "my_error")
  expect_error(custom(draw = function(y) stop(own)), "mine", class = "my_error")
  careful <- function(y) {
    warning("careful")
    conjugate(y)
  }
  expect_identical(tryCatch(custom(draw = careful), warning = conditionMessage), "careful")
  refused(custom(draw = function(y) c(rate = NA_real_)), "'rate' holds nan")
  refused(custom(components = function(...) 1), "for each of the 2 entries")
  one_at_a_time <- function(y, parameters) if (y > 0) pexp(y, parameters$rate) else 0
  expect_identical(dim(custom(cdf = one_at_a_time)), c(3L, 1L))
})
