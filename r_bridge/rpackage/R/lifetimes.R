expectedSystemLifetimeExp <- function(sys, rate = 1) {
  call_python("expectedSystemLifetimeExp", sys = sys, rate = rate)
}

expectedNetworkLifetimeExp <- function(sys, rate = 1) {
  call_python("expectedNetworkLifetimeExp", sys = sys, rate = rate)
}

expectedSignatureLifetimeExp <- function(s, rate = 1) {
  call_python("expectedSignatureLifetimeExp", s = s, rate = rate)
}

simulateSystem <- function(system, n, rdens, ...) {
  rdens <- match.fun(rdens)
  call_python("simulateSystem",
    system = if (is.list(system) && !is.object(system)) unname(system) else system,
    n = n,
    rdens = function(count) rdens(count, ...),
    rng = function(signature, count) sample.int(length(signature), count, replace = TRUE, prob = signature)
  )
}

sampleLifetimes <- function(structure, models, n) {
  call_python("sampleLifetimes", structure = structure, models = models, n = n, rng = new_seed())
}
