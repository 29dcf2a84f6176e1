test_that("a system is an igraph graph with types", {
  system <- createSystem(s -- 3 -- 2:1 -- t, types = list(b = 3, A = 1:2))
  expect_identical(class(system), c("system", "igraph"))
  expect_identical(
    igraph::vertex_attr(system),
    list(name = c("s", "3", "2", "1", "t"), compType = c(NA, "b", "A", "A", NA))
  )
  expect_identical(
    computeSystemSurvivalSignature(system),
    data.frame(A = c(0, 0, 1, 1, 2, 2), b = c(0, 1, 0, 1, 0, 1), Probability = c(0, 0, 0, 1, 0, 1))
  )
  refused(createSystem(a -- 1 -- t), "from a node s")
  refused(setCompTypes(system, list(A = 1:2)), "'3' has no type")
  refused(setCompTypes(system, list(A = 1:3, B = 3)), "two types")
  expect_warning(setCompTypes(system, list(A = 1:4)), "lists '4'", class = "survsig_warning")
})

test_that("types are sorted as R sorts them, and other attributes are kept", {
  system <- createSystem(s -- 1 -- 2 -- 3 -- t)
  system$layout <- igraph::layout_in_circle
  igraph::V(system)$notes <- list(1, "a", NULL, sum, 2:3)
  typed <- setCompTypes(system, list(T2 = 1, a = 2, T10 = 3))
  expect_named(computeSystemSurvivalSignature(typed), c(sort(c("T2", "a", "T10")), "Probability"))
  expect_identical(igraph::V(typed)$notes, igraph::V(system)$notes)
})

test_that("signatures are the published ones", {
  expect_identical(
    computeSystemSurvivalSignature(six(), frac = TRUE)$Probability,
    c(rep("0", 6), "1/9", "1/3", "0", "0", "4/9", "2/3", rep("1", 4))
  )
  expect_equal(computeNetworkSignature(createSystem(s -- 1:2 -- t, 1 -- 2)), c(0, 0.2, 0.6, 0.2, 0))
  expect_output(expect_null(computeSystemSignature(pair_and_one(), frac = TRUE)), "s = ( 1/3, 2/3, 0/1,  )", fixed = TRUE)
})

test_that("the catalogues load, and their cut sets are places in their graphs", {
  data(sccsO4, cnO2, envir = environment())
  expect_length(sccsO4, 11)
  expect_equal(sccsO4[[3]]$signature, c(3, 7, 2, 0) / 12)
  for (entry in sccsO4) expect_equal(computeSystemSignature(entry$graph, entry$cutsets), entry$signature)
  for (entry in cnO2) expect_equal(computeNetworkSignature(entry$graph, entry$cutsets), entry$signature)
  refused(computeSystemSignature(pair_and_one(), list(1, 2:3)), "not the place of a component")
  expect_warning(found <- computeSystemSignature(pair_and_one(), list(c("1", "2", "3"))), "not those of the graph")
  expect_equal(found, c(0, 0, 1))
})

test_that("the generator has ReliabilityTheory's states and parts", {
  expect_identical(
    systemGraphToGenerator(pair_and_one(), 1, 365),
    list(
      G = rbind(c(-3, 1, 1, 1), c(365, -367, 0, 2), c(365, 0, -367, 2), 0),
      structure = list(
        G = rbind(c("0", "F", "F", "F"), c("R", "0", "0", "F"), c("R", "0", "0", "F"), "0"),
        C = cbind(1, 1, 1, c(1, 2, 2, 1))
      )
    )
  )
})

test_that("a seed simulates what it does in ReliabilityTheory", {
  set.seed(1)
  expect_equal(simulateSystem(pair_and_one(), 3, rexp), c(0.4360686, 0.9565675, 0.7620299), tolerance = 1e-6)
  expect_equal(simulateSystem(list(1, 2), 2, function(n, from) from + seq_len(n), from = 10), c(11, 13))
  expect_identical(simulateSystem(1, 0, rexp), numeric())
})

test_that("a hundred components are no trouble", {
  stages <- paste0(seq(1, 99, 2), ":", seq(2, 100, 2), collapse = " -- ")
  system <- eval(str2lang(sprintf("createSystem(s -- %s -- t)", stages)))
  failed <- 100:0
  expect_equal(computeSystemSurvivalSignature(system)$Probability, choose(50, failed) * 2^failed / choose(100, failed))
  expect_equal(expectedSystemLifetimeExp(system), integrate(function(t) (1 - pexp(t)^2)^50, 0, 3)$value, tolerance = 1e-6)
  spare <- computeSystemSurvivalSignature(eval(str2lang(sprintf("createSystem(s -- %s -- t)", paste(1:100, collapse = ":")))))
  expect_equal(expect_silent(nonParBayesSystemInference(1, spare, list(T1 = NULL))), 100 / 101)
  expect_error(systemGraphToGenerator(system, 1, 1), class = "survsig_too_large_error")
})

test_that("the faults of ReliabilityTheory 0.3.1 give the right answers", {
  table <- computeSystemSurvivalSignature(pair_and_one())
  tests <- list(B = c(1, 1.2), A = 1:5)
  expect_equal(expectedSystemLifetimeExp(createSystem(s -- 1 -- 2 -- t), rate = 2), 0.25)
  expect_equal(nonParBayesSystemInference(1.5, table, tests), 2 / 7)
  many <- list(A = 1:2000, B = 1:2000)
  expect_equal(nonParBayesSystemInference(1000.5, table, many), 0.5 * (1 - 0.5 * 1002 / 2003))
  five_of_six <- data.frame(A = 0:6, Probability = 0:6 >= 5)
  found <- nonParBayesSystemInferencePriorSets(1, five_of_six, list(A = NULL), 1, 20, 0.9, 0.9)
  expect_equal(found$lower, 0.84496255)
  expect_equal(computeSystemSignature(createSystem(s -- a -- 7:b -- t)), c(1, 2, 0) / 3)
  expect_equal(computeSystemSurvivalSignature(createSystem(s -- 1 -- t, s -- t))$Probability, c(1, 1))
  lone <- data.frame(A = 0:1, Probability = 0:1)
  expect_equal(nonParBayesSystemInference(1:2, lone, list(A = 1.5), data.frame(A = 2:3), data.frame(A = 1:2)), c(3 / 4, 1 / 2))
  expect_equal(nonParBayesSystemInference(1.5, computeSystemSurvivalSignature(pair_and_one(), frac = TRUE), tests), 2 / 7)
  expect_length(simulateSystem(c(0.1, 0.2, 0.7 - 1e-12), 4, rexp), 4)
})

test_that("arguments have ReliabilityTheory's names, order and defaults", {
  expected <- c(
    createSystem = "..., types = NULL",
    setCompTypes = "sys, types",
    computeSystemSignature = "sys, cutsets = NULL, frac = FALSE",
    computeNetworkSignature = "sys, cutsets = NULL, frac = FALSE",
    computeSystemSurvivalSignature = "sys, cutsets = NULL, frac = FALSE",
    nonParBayesSystemInference = "at.times, survival.signature, test.data, alpha = 1, beta = 1",
    nonParBayesSystemInferencePriorSets =
      "at.times, survival.signature, test.data, nLower = 2, nUpper = 2, yLower = 0.5, yUpper = 0.5, cores = NA",
    expectedSystemLifetimeExp = "sys, rate = 1",
    expectedNetworkLifetimeExp = "sys, rate = 1",
    expectedSignatureLifetimeExp = "s, rate = 1",
    maskedInferenceIIDCustom = "t, signature, cdfComp, pdfComp, rParmGivenData, rCompGivenParm, startParm, iter, ...",
    maskedInferenceIIDExponential = "t, signature, iter, priorShape, priorScale",
    maskedInferenceEXCHCustom =
      "t, signature, cdfComp, pdfComp, rParmGivenData, rCompGivenParm, startCompParm, startHypParm, iter, ...",
    maskedInferenceEXCHExponential = "t, signature, iter, priorMu_Mu, priorSigma_Mu, priorMu_Sigma, priorSigma_Sigma",
    simulateSystem = "system, n, rdens, ...",
    systemGraphToGenerator = "g, failRate, repairRate"
  )
  for (name in names(expected)) {
    expect_identical(formals(name), formals(eval(str2lang(sprintf("function(%s) NULL", expected[[name]])))))
  }
})

test_that("s and t never fail, whatever their compType", {
  twin <- createSystem(s -- 1:2 -- t)
  igraph::V(twin)$compType <- "fan"
  expect_equal(computeSystemSurvivalSignature(twin)$Probability, c(0, 1, 1))
  expect_equal(computeSystemSignature(twin), c(0, 1))
  expect_equal(expectedSystemLifetimeExp(twin), 1.5)
  igraph::V(twin)$compType <- c("end", "fan", "fan", "end")
  expect_warning(table <- computeSystemSurvivalSignature(twin), "compType of 's', 't' is ignored")
  expect_equal(table$Probability, c(0, 1, 1))
})

test_that("s and t fail where that is asked for", {
  types <- list(fan = c("s", "1", "2", "t"))
  expect_warning(twin <- createSystem(s -- 1:2 -- t, types = types), "then can fail")
  expect_equal(computeSystemSignature(twin), c(0.5, 0.5, 0, 0))
  network <- createNetwork(createSystem(s -- 1:2 -- t), failing = "nodes", types = types)
  expect_equal(computeSystemSignature(network), c(0.5, 0.5, 0, 0))
  writeLines("s -- 1:2 -- t", file <- tempfile(fileext = ".txt"))
  expect_equal(computeSystemSignature(readSystem(file, types = types)), c(0.5, 0.5, 0, 0))
})

test_that("a graph whose types were not kept is pointed out", {
  g <- igraph::graph_from_literal(s -- a -- b:c -- t)
  setCompTypes(g, list(valve = "a", pump = c("b", "c")))
  expect_warning(computeSystemSurvivalSignature(g), "the graph has no types")
  expect_warning(survivalSignature(g), "the graph has no types")
})
