pair_and_one <- function() createSystem(s -- 1 -- 2:3 -- t, types = list(A = 1, B = 2:3))

six <- function() {
  createSystem(s -- 1 -- 2:3 -- 4 -- 5:6 -- t, 2 -- 5, 3 -- 6, types = list(T1 = c(1, 2, 5), T2 = c(3, 4, 6)))
}

refused <- function(call, message) expect_error(call, message, class = "survsig_input_error")

exponential_cdf <- function(y, parameters, ...) pexp(y, parameters$rate)

exponential_lives <- function(parameters, t, censoring, ...) {
  u <- runif(length(censoring))
  ifelse(censoring < 0, qexp(u * pexp(t, parameters$rate), parameters$rate), t + censoring * qexp(u, parameters$rate))
}

# The posterior mean of the rate of two in parallel, under a gamma(9, rate 2) prior.
parallel_mean <- function(failures, censored = numeric()) {
  density <- Vectorize(function(rate) {
    dgamma(rate, 9, 2) * prod(2 * pexp(failures, rate) * dexp(failures, rate), 1 - pexp(censored, rate)^2)
  })
  integrate(function(rate) rate * density(rate), 0, 40)$value / integrate(density, 0, 40)$value
}
