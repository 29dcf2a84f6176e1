test_that("models mix, with R's parameters", {
  found <- systemReliability(pair_and_one(), list(B = modelNPI(1:3), A = modelPBox("exp", rate = c(0.1, 0.2))), 1.5)
  expect_equal(c(found$lower, found$upper), c(0.7 * exp(-0.3), 0.9 * exp(-0.15)))
  one <- createSystem(s -- 1 -- t)
  families <- list(
    exp = list(rate = 2), weibull = list(shape = 2, scale = 3), gamma = list(shape = 2, rate = 3),
    gamma = list(scale = 3, shape = 2), lnorm = list(meanlog = -1, sdlog = 2), norm = list(mean = 8, sd = 2),
    logis = list(location = 16, scale = 2)
  )
  Map(names(families), families, f = function(family, parameters) {
    found <- systemReliability(one, do.call(modelDistribution, c(family, parameters)), 1:2)
    expect_equal(found$failure_upper, do.call(paste0("p", family), c(list(1:2), parameters)))
  })
  expect_equal(systemReliability(one, function(t) 1 / (1 + t), 1:3)$lower, 1 / 2:4)
  expect_equal(systemReliability(one, modelBayes(1:3, alpha = function(t) t), 2.5)$lower, 3.5 / 6.5)
  for (mean in list(c(0.2, 0.9), list(low = function(t) 0.2, high = 0.9))) {
    found <- systemReliability(one, modelPriorSet(mean = mean), 1)
    expect_equal(c(found$lower, found$upper), c(0.2, 0.9))
  }
  refused(systemReliability(one, modelDistribution("weibull", 2, 3), 1), "takes 'shape', 'scale' by name")
  refused(systemReliability(one, modelDistribution("exp", rate = 1:2), 1), "modelPBox takes ranges")
  expect_output(print(modelFit(1:3)), '<modelFit: 3 units, family = "weibull">', fixed = TRUE)
})

test_that("Surv objects bring their censoring", {
  skip_if_not_installed("survival")
  one <- createSystem(s -- 1 -- t)
  data <- survival::Surv(c(1, 4, 6, 2, 3, 7), rep(1:0, each = 3))
  found <- systemReliability(one, modelNPI(data), 5)
  expect_equal(c(found$lower, found$upper), c(3 / 7, 9 / 14))
  fitted <- survival::survreg(data ~ 1)
  expected <- pweibull(5, 1 / fitted$scale, exp(coef(fitted)))
  expect_equal(systemReliability(one, modelFit(data), 5)$failure_upper, unname(expected), tolerance = 1e-6)
  refused(systemReliability(one, modelNPI(survival::Surv(1, 2, 1)), 1), "only right censoring")
  refused(systemReliability(one, modelNPI(survival::Surv(1:2, c(1, NA))), 1), "entry 2")
  refused(nonParBayesSystemInference(5, computeSystemSurvivalSignature(one), list(T1 = data)), "a lower and an upper")
})

test_that("importance and lifetimes come as data frames", {
  expect_equal(
    componentImportance(pair_and_one(), 0.9),
    data.frame(component = c("1", "2", "3"), time = 0, lower = c(0.99, 0.09, 0.09), upper = c(0.99, 0.09, 0.09))
  )
  set.seed(1)
  lives <- sampleLifetimes(pair_and_one(), modelDistribution("exp", rate = 1), 20000)
  expect_equal(mean(lives$lifetime), 2 / 3, tolerance = 0.03)
})

test_that("links fail, with any terminals", {
  grid <- createNetwork(igraph::make_lattice(c(8, 8)), c(1, 64))
  expect_equal(systemReliability(grid, 0.9)$lower, 0.9756612644820716)
  twice <- createNetwork(data.frame(from = c("s", "s"), to = "t"))
  expect_equal(systemReliability(twice, 0.9)$lower, 0.99)
  listed <- data.frame(from = c("s", "a", "a", "t"), to = c("a", "s", "t", "a"), code = c(1, 1, 2, 2))
  expect_warning(createNetwork(listed), "both_ends")
  expect_equal(systemReliability(createNetwork(listed, both_ends = "merge"), 0.9)$lower, 0.81)
  expect_warning(createNetwork(listed, both_ends = "keep", out_of_service = list(code = 2)), "never works")
  ring <- createNetwork(igraph::make_ring(4), "all", types = list(a = "1--2", b = rbind(2:3, 3:4, c(4, 1))))
  expect_equal(systemReliability(ring, list(a = 0.5, b = 0.9))$lower, 0.9^3 + 0.5 * 3 * 0.81 * 0.1)
  both <- createNetwork(createSystem(s -- 1 -- t), failing = "both")
  expect_equal(systemReliability(both, list(node = 0.5, link = 0.9))$lower, 0.405)
  expect_warning(createNetwork(data.frame(from = "t", to = "s"), directed = TRUE), "never works")
  saved <- tempfile()
  saveRDS(ring, saved)
  expect_identical(survivalSignature(readRDS(saved)), survivalSignature(ring))
})

test_that("files are read", {
  graph <- igraph::make_graph(c("Oslo", "Bonn", "Bonn", "Rome", "Oslo", "Rome"), directed = FALSE)
  igraph::E(graph)$kind <- c("land", "land", "sea")
  file <- tempfile(fileext = ".graphml")
  igraph::write_graph(graph, file, "graphml")
  network <- readSystem(file, c("Oslo", "Rome"), "links", "kind")
  expect_equal(systemReliability(network, list(land = 0.9, sea = 0.5))$lower, 1 - 0.19 * 0.5)
  named <- readSystem(file, c("Oslo", "Rome"), node_names = "name")
  expect_identical(componentImportance(named, 0.5)$component, "Bonn")
  refused(readSystem(tempfile()), "file")
  refused(readSystem(file, colour = "red"), "colour")
})

test_that("a fault tree comes with its models, and small probabilities keep their digits", {
  file <- tempfile(fileext = ".dft")
  writeLines(c("toplevel top;", "top and a b c;", "a prob=1e-20;", "b lambda=0.5;", "c lambda=2 phases=3;"), file)
  tree <- readFaultTree(file, "event")
  expect_output(print(tree$system), "3 components in 3 types")
  expect_identical(tree$models$b, modelDistribution("exp", rate = 0.5))
  expect_equal(systemReliability(tree$system, tree$models, 1)$failure_upper * 1e20, pexp(0.5) * pgamma(1, 3, 2))
  expect_equal(computeSystemSignature(tree$system), c(0, 0, 1))
  expect_named(computeSystemSurvivalSignature(setCompTypes(tree$system, list(x = "a", y = c("b", "c")))), c("x", "y", "Probability"))
  expect_identical(readSystem(file, types = "event"), tree$system)
  shifted <- modelDistribution("weibull", shape = 2, scale = 3, shift = 1)
  expect_equal(systemReliability(tree$system, shifted, 2)$failure_upper, pweibull(1, 2, 3)^3)
})

test_that("sampled and bounded signatures hold the exact one, and give curves", {
  grid <- createNetwork(igraph::make_lattice(c(5, 5)), c(1, 25))
  exact <- survivalSignature(grid)$Probability
  truth <- systemReliability(grid, 0.7)$lower
  set.seed(1)
  sampled <- survivalSignature(grid, "sample", samples = 2000)
  set.seed(1)
  expect_identical(survivalSignature(grid, "sample", samples = 2000), sampled)
  expect_true(all(abs(sampled$Probability - exact) <= 4 * sampled$StandardError + 1e-3))
  curve <- systemReliability(sampled, 0.7)
  expect_true(curve$confidence_lower < truth && truth < curve$confidence_upper)
  bounded <- survivalSignature(grid, "bounds", width = 8)
  expect_true(all(bounded$Lower <= exact + 1e-14 & exact <= bounded$Upper + 1e-14))
  curve <- systemReliability(bounded, 0.7)
  expect_true(curve$lower < truth && truth < curve$upper)
  refused(survivalSignature(grid, samples = 10), "samples")
})

test_that("a function of the time need not be written for vectors", {
  works <- function(model) systemReliability(createSystem(s -- a -- t), model, c(1, 8))$lower
  alphas <- list(function(t) max(1, 10 - t), function(t) max(1, 10 - t) + 0 * t, function(t) if (t < 5) 9 else 2)
  for (alpha in alphas) {
    expect_equal(works(modelBayes(numeric(), alpha = alpha)), c(9 / 10, 2 / 3))
    expect_equal(works(modelPriorSet(strength = 2, mean = list(function(t) alpha(t) / 10, 1))), c(0.9, 0.2))
  }
  expect_equal(works(function(t) if (t < 2) 1 else exp(2 - t)), c(1, exp(-6)))
  expect_error(works(function(t) if (any(t > 5)) stop("too late") else 1), "too late")
})
