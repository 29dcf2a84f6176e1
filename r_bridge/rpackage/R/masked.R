maskedInferenceIIDExponential <- function(t, signature, iter, priorShape, priorScale) {
  call_python("maskedInferenceIIDExponential",
    t = t, signature = signature, iter = iter, priorShape = priorShape, priorScale = priorScale, rng = new_seed()
  )
}

maskedInferenceEXCHExponential <- function(t, signature, iter, priorMu_Mu, priorSigma_Mu,
                                           priorMu_Sigma, priorSigma_Sigma) {
  call_python("maskedInferenceEXCHExponential",
    t = t, signature = signature, iter = iter, priorMu_Mu = priorMu_Mu, priorSigma_Mu = priorSigma_Mu,
    priorMu_Sigma = priorMu_Sigma, priorSigma_Sigma = priorSigma_Sigma, rng = new_seed()
  )
}

maskedInferenceIIDCustom <- function(t, signature, cdfComp, pdfComp, rParmGivenData, rCompGivenParm,
                                     startParm, iter, ...) {
  call_python("maskedInferenceIIDCustom",
    t = t, signature = signature, startParm = startParm, iter = iter, rng = new_seed(), pdfComp = NULL,
    cdfComp = cdf_of_all(function(y, parameters) cdfComp(y, parameters, ...)),
    rCompGivenParm = lives_of_all(function(parameters, t, censoring) rCompGivenParm(parameters, t, censoring, ...)),
    rParmGivenData = function(y) rParmGivenData(y, ...)
  )
}

maskedInferenceEXCHCustom <- function(t, signature, cdfComp, pdfComp, rParmGivenData, rCompGivenParm,
                                      startCompParm, startHypParm, iter, ...) {
  call_python("maskedInferenceEXCHCustom",
    t = t, signature = signature, startCompParm = startCompParm, startHypParm = startHypParm, iter = iter,
    rng = new_seed(), pdfComp = NULL,
    cdfComp = cdf_of_all(function(y, parameters) cdfComp(y, parameters, ...)),
    rCompGivenParm = lives_of_all(function(parameters, t, censoring) rCompGivenParm(parameters, t, censoring, ...)),
    rParmGivenData = function(y) rParmGivenData(y, ...)
  )
}

# The user's functions take one system's parameters as a data frame of one row. Python sends a list of columns, each
# with one value for all the systems or with one for each.
parameter_rows <- function(parameters) {
  lapply(seq_along(parameters[[1]]), function(system) {
    row <- lapply(parameters, `[`, system)
    attributes(row) <- list(names = names(parameters), row.names = 1L, class = "data.frame")
    row
  })
}

cdf_of_all <- function(cdf) {
  structure(for_all_systems = TRUE, function(times, parameters) {
    rows <- parameter_rows(parameters)
    together <- if (length(rows) == 1) tryCatch(unlist(cdf(times, rows[[1]])), error = function(error) NULL)
    # ReliabilityTheory gets by with a function of one time, unless it compares topologies.
    if (length(together) == length(times)) unname(together) else unname(unlist(Map(cdf, times, rows)))
  })
}

lives_of_all <- function(draw) {
  structure(for_all_systems = TRUE, function(parameters, times, censoring) {
    lives <- Map(
      function(row, system) unlist(draw(row, times[system], censoring[system, ]), use.names = FALSE),
      parameter_rows(parameters), seq_along(times)
    )
    if (any(lengths(lives) != ncol(censoring))) {
      refuse("rCompGivenParm must return a lifetime for each of the ", ncol(censoring), " entries of censoring")
    }
    matrix(unlist(lives), ncol = ncol(censoring), byrow = TRUE)
  })
}
