\name{survivalSignature}
\alias{survivalSignature}
\title{The Survival Signature: Exact, Sampled or Bounded}
\description{Where a system is too large to count exactly, estimates its signature or bounds it for certain.}
\usage{
survivalSignature(sys, method = "exact", samples = NULL, seconds = NULL,
                  memory = NULL, frac = FALSE, failure = FALSE, ...)
}
\arguments{
\item{sys}{a system.}
\item{method}{\code{"exact"}, \code{"sample"} or \code{"bounds"}.}
\item{samples}{the number of replications to sample.}
\item{seconds}{how long to spend on sampling or on the bounds. The result then depends on the machine's speed.}
\item{memory}{the budget, in bytes or as text such as \code{"4GB"}. By default half of what is free.}
\item{frac}{whether to give exact fractions, as text.}
\item{failure}{whether to add the probability of failure. Without it, a table loses probabilities below 1e-15.}
\item{\dots}{further arguments of Python's \code{survsig.survival_signature}: \code{tolerance} and \code{checkpoint}
for sampling, and \code{width} for bounds.}
}
\value{
A data frame with a column for each type, which \code{\link{systemReliability}} takes. An exact one has
\code{Probability}; a sampled one adds \code{StandardError} and confidence limits; a bounded one has \code{Lower} and
\code{Upper}.
}
\examples{
grid <- createNetwork(igraph::make_lattice(c(3, 3)), c(1, 9))
survivalSignature(grid, failure = TRUE)
set.seed(1)
survivalSignature(grid, "sample", samples = 1000)
}
