table <- computeSystemSurvivalSignature(pair_and_one())
tests <- list(A = 1:5, B = c(1, 1.2))

test_that("NA is refused, and its place is counted from 1", {
  for (missing in list(NA, NA_integer_, NA_real_, NA_character_)) {
    refused(nonParBayesSystemInference(c(1L, missing), table, tests), "at.times\\[2\\]")
    refused(nonParBayesSystemInference(1, table, list(A = c(1L, missing), B = 1)), "'A' has NA as entry 2")
    refused(nonParBayesSystemInference(1, table, list(A = missing, B = 1)), "type 'A'")
    refused(nonParBayesSystemInference(1, table, tests, alpha = missing), "alpha")
    refused(computeSystemSurvivalSignature(six(), frac = missing), "frac must be TRUE or FALSE")
    refused(expectedSystemLifetimeExp(six(), missing), "rate")
    refused(setCompTypes(pair_and_one(), list(A = c(1:3, missing))), "has no name")
    refused(systemReliability(six(), list(T1 = 0.9, T2 = missing)), "T2")
    refused(systemReliability(six(), 0.9, missing), "times")
    refused(systemReliability(six(), modelNPI(missing), 1), "modelNPI")
    refused(createNetwork(data.frame(from = c("s", "a"), to = c("t", missing))), "row 2")
  }
  table$Probability[6] <- NA
  refused(nonParBayesSystemInference(1, table, tests), "nan")
})

test_that("factors cross by their labels, not their codes", {
  system <- setCompTypes(pair_and_one(), split(factor(c(3, 2, 1), levels = c(3, 2, 1)), c("B", "B", "A")))
  expect_identical(computeSystemSurvivalSignature(system), table)
  labelled <- transform(table, B = factor(B, levels = 2:0))
  expect_equal(nonParBayesSystemInference(factor(c(1.5, 1.5)), labelled, tests), c(2, 2) / 7)
  links <- data.frame(from = c("s", "a"), to = c("a", "t"), kind = c("y", "x"), stringsAsFactors = TRUE)
  network <- createNetwork(links, factor(c("t", "s")), factor("links"), factor("kind"))
  expect_equal(systemReliability(network, c(x = 0.5, y = 0.9))$lower, 0.45)
})

test_that("vectors of length one, and of none, stay vectors", {
  one <- createSystem(s -- 1 -- t, types = list(A = 1))
  expect_identical(computeSystemSignature(one), 1)
  expect_identical(expectedSignatureLifetimeExp(1, c(named = 4)), 0.25)
  expect_equal(nonParBayesSystemInference(c(at = 1), computeSystemSurvivalSignature(one), list(A = 2)), 2 / 3)
  expect_identical(nonParBayesSystemInference(numeric(), table, tests), numeric())
  expect_identical(dim(systemReliability(one, list(A = 0.5), 1)), c(1L, 5L))
})

test_that("names with spaces and accents come back as they went", {
  for (name in list("pompe \u00e0 eau", iconv("pompe \u00e0 eau", "UTF-8", "latin1"), "\u6cf5 1", "NA")) {
    graph <- igraph::make_graph(c("s", name, name, "t"), directed = FALSE)
    system <- setCompTypes(graph, setNames(list(name), name))
    expect_named(computeSystemSurvivalSignature(system), c(name, "Probability"))
    expect_identical(componentImportance(system, setNames(list(0.5), name))$component, name)
  }
})

test_that("counts past 2^31 are exact, or refused", {
  wide <- createNetwork(data.frame(from = rep(c("s", "a"), each = 40), to = rep(c("a", "t"), each = 40)))
  # Of the choose(80, 40) ways, two leave a side without a link.
  expect_identical(survivalSignature(wide, frac = TRUE, failure = TRUE)$FailureProbability[41], "1/53753604366668088230810")
  expect_identical(systemReliability(wide, 0.5, 2^40 + 5)$time, 2^40 + 5)
  far <- createNetwork(data.frame(from = 2^40 + 5, to = 2^31), c(2^40 + 5, 2^31))
  expect_identical(igraph::V(far)$name, c("1099511627781", "2147483648"))
  expect_error(simulateSystem(c(0, 1), 2^40 + 5, rexp), class = "survsig_too_large_error")
  expect_error(maskedInferenceIIDExponential(1, 1, 2^40 + 5, 1, 1), class = "survsig_too_large_error")
  expect_error(sampleLifetimes(wide, 0.5, 2^40 + 5), class = "survsig_too_large_error")
})

test_that("what cannot cross is named", {
  refused(systemReliability(six(), globalenv()), "class 'environment'")
  refused(systemReliability(six(), 0.9, as.difftime(1, units = "days")), "'difftime'")
  refused(systemReliability(six(), list(T1 = 0.9, T1 = 0.8)), "name each entry differently")
  refused(computeSystemSignature(1:3), "sys must be a system")
})

test_that("forked workers can compute", {
  skip_on_os("windows")
  grid <- createNetwork(igraph::make_lattice(c(7, 7)), c(1, 49))
  expected <- survivalSignature(grid)
  expect_identical(parallel::mclapply(1:2, function(i) survivalSignature(grid), mc.cores = 2), list(expected, expected))
})
