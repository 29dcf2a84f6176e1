nonParBayesSystemInference <- function(at.times, survival.signature, test.data, alpha = 1, beta = 1) {
  call_python("nonParBayesSystemInference",
    at.times = at.times, survival.signature = survival.signature, test.data = test.data, alpha = alpha, beta = beta
  )
}

nonParBayesSystemInferencePriorSets <- function(at.times, survival.signature, test.data,
                                                nLower = 2, nUpper = 2, yLower = 0.5, yUpper = 0.5, cores = NA) {
  call_python("nonParBayesSystemInferencePriorSets",
    at.times = at.times, survival.signature = survival.signature, test.data = test.data,
    nLower = nLower, nUpper = nUpper, yLower = yLower, yUpper = yUpper
  )
}

systemReliability <- function(structure, models, times = NULL, level = NULL, ...) {
  call_python("systemReliability",
    structure = structure, models = models, times = times, level = level, options = list(...)
  )
}

componentImportance <- function(sys, models = NULL, times = NULL, measure = "birnbaum", by = "component", ...) {
  call_python("componentImportance",
    sys = sys, models = models, times = times, measure = measure, by = by, options = list(...)
  )
}
