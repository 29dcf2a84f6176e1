\name{nonParBayesSystemInference}
\alias{nonParBayesSystemInference}
\alias{nonParBayesSystemInferencePriorSets}
\title{Nonparametric Bayesian Reliability from Test Data}
\description{
At each time, a component's probability of working has a beta prior, which the tested units of its type update. With sets of
priors the result is the lowest and the highest prediction over the whole set.
}
\usage{
nonParBayesSystemInference(at.times, survival.signature, test.data, alpha = 1, beta = 1)
nonParBayesSystemInferencePriorSets(at.times, survival.signature, test.data,
    nLower = 2, nUpper = 2, yLower = 0.5, yUpper = 0.5, cores = NA)
}
\arguments{
\item{at.times}{the times to predict for.}
\item{survival.signature}{every row of a table from \code{\link{computeSystemSurvivalSignature}}, with or without
fractions.}
\item{test.data}{a list of failure times with the types as names, in any order. \code{NULL} means no data. With sets of
priors an entry may be a right-censored \code{\link[survival]{Surv}} object.}
\item{alpha, beta}{the prior's parameters. Each is one number, a vector along \code{at.times}, or a data frame of those
with a column for each type.}
\item{nLower, nUpper}{the range of the prior's strength, \code{alpha + beta}, in the same forms.}
\item{yLower, yUpper}{the range of the prior's mean, in the same forms.}
\item{cores}{not used.}
}
\value{The probability of working at each time; for sets of priors, a list of the \code{lower} and the \code{upper} one.}
\examples{
table <- computeSystemSurvivalSignature(
  createSystem(s -- 1 -- 2:3 -- t, types = list(A = 1, B = 2:3)))
tests <- list(A = 1:5, B = c(1, 1.2))
nonParBayesSystemInference(c(0.5, 1.5), table, tests)
nonParBayesSystemInferencePriorSets(c(0.5, 1.5), table, tests, 1, 4, 0.2, 0.9)
}
