computeSystemSignature <- function(sys, cutsets = NULL, frac = FALSE) {
  print_fractions(call_python("computeSystemSignature", sys = sys, cutsets = cutsets, frac = frac))
}

computeNetworkSignature <- function(sys, cutsets = NULL, frac = FALSE) {
  print_fractions(call_python("computeNetworkSignature", sys = sys, cutsets = cutsets, frac = frac))
}

# ReliabilityTheory prints fractions, in just this form, and returns nothing.
print_fractions <- function(signature) {
  if (is.numeric(signature)) {
    return(signature)
  }
  cat("s = (", paste0(signature, ifelse(grepl("/", signature), ",", "/1,")), " )\n")
  invisible(NULL)
}

computeSystemSurvivalSignature <- function(sys, cutsets = NULL, frac = FALSE) {
  call_python("computeSystemSurvivalSignature", sys = sys, cutsets = cutsets, frac = frac)
}

survivalSignature <- function(sys, method = "exact", samples = NULL, seconds = NULL, memory = NULL,
                              frac = FALSE, failure = FALSE, ...) {
  seed <- if (isTRUE(method != "exact")) new_seed()
  options <- list(samples = samples, seconds = seconds, memory = memory, rng = seed, ...)
  call_python("survivalSignature", sys = sys, method = method, frac = frac, failure = failure, options = options)
}

systemGraphToGenerator <- function(g, failRate, repairRate) {
  call_python("systemGraphToGenerator", g = g, failRate = failRate, repairRate = repairRate)
}
