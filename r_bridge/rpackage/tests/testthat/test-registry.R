works <- function(model, times = c(1, 4), ...) systemReliability(createSystem(s -- a -- t), model, times, ...)

test_that("every family of a study is here", {
  expect_equal(works(modelDistribution("llogis", shape = 2, scale = 3))$lower, 1 / (1 + (c(1, 4) / 3)^2))
  expect_equal(works(modelDistribution("gompertz", shape = 0.1, scale = 3))$lower, exp(-0.1 * expm1(c(1, 4) / 3)))
  expect_equal(works(componentModel("exponential", mean = c(2, 4)))$upper, exp(-c(1, 4) / 4))
  expect_equal(works(componentModel("lnorm", meanlog = 1, sdlog = 2))$failure_lower, plnorm(c(1, 4), 1, 2))
  refused(works(modelDistribution("gompertz", shape = 0.1, rate = 3)), "takes 'shape', 'scale' by name")
  refused(works(modelDistribution("lnorm", meanlog = 1, mu = 1, sdlog = 2)), "by name")
})

test_that("a model is built on another", {
  pair <- createSystem(s -- a:b -- t)
  both_failed <- 1 - 2 * 0.9 + 0.9^1.8
  nested <- componentModel("beta_factor", of = modelFailure(0.1), common_cause = 0.2)
  for (model in list(nested, componentModel("probability", probability = 0.9, common_cause = 0.2))) {
    expect_equal(systemReliability(pair, model)$failure_upper, both_failed)
  }
  expect_output(print(nested), "of = <modelFailure: probability = 0.1>", fixed = TRUE)
  refused(works(componentModel("beta_factor", common_cause = 0.2)), "give that as of")
  refused(works(componentModel("weibul_bayes")), "did you mean 'weibull_bayes'")
})

test_that("a fit takes a known shape, and gives confidence limits", {
  fitted <- modelFit(c(2, 3, 7), shape = 2)
  for (level in list(NULL, 0.8)) {
    tail <- if (is.null(level)) 0.025 else 0.1
    found <- works(fitted, 1, level = level)
    expect_equal(found$lower, exp(-3 / 62))
    limits <- c(found$confidence_failure_lower, found$confidence_failure_upper)
    expect_equal(limits, -expm1(-qgamma(c(tail, 1 - tail), 3) / 62), tolerance = 1e-3)
  }
})

test_that("advice can be typed in R, and settles the question", {
  advice <- function(call, pattern) {
    text <- tryCatch(call, survsig_warning = conditionMessage, survsig_error = conditionMessage)
    expect_false(grepl("True|False|\\(--", text))
    eval(str2lang(paste0("list(", regmatches(text, regexpr(pattern, text, perl = TRUE)), ")")))
  }
  settled <- function(graph, options) {
    expect_silent(found <- systemReliability(do.call(createNetwork, c(list(graph), options)), 0.9))
    found$lower
  }
  both <- data.frame(from = c("s", "a", "a", "t"), to = c("a", "s", "t", "a"))
  expect_equal(settled(both, advice(createNetwork(both), "directed=TRUE")), 0.81)
  expect_equal(settled(both, advice(createNetwork(both), "both_ends='keep'")), 0.99^2)
  open <- data.frame(from = c("s", "s", "a"), to = c("t", "a", "t"), status = c("out of service", "ok", "ok"))
  expect_equal(settled(open, advice(createNetwork(open), "out_of_service=list\\(.*?\\)")), 0.81)
  expect_equal(settled(open, advice(createNetwork(open), "ignore='status'")), 1 - 0.1 * 0.19)
  expect_warning(works(modelDistribution("norm", mean = 1, sd = 2)), "function(t) S(t) / S(0)", fixed = TRUE)
  refused(works(modelFit(c(5, 5))), "shape=, or use modelNPI")
  expect_equal(works(0.9, method = "bounds", memory = "1GB")$lower, c(0.9, 0.9))
})
