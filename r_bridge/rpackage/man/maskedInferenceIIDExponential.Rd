\name{maskedInferenceIIDExponential}
\alias{maskedInferenceIIDExponential}
\alias{maskedInferenceEXCHExponential}
\title{Learn Exponential Components from System Lifetimes}
\description{
Samples the posterior of the components' failure rate, and of the topology if several are offered, when only the
lifetimes of whole systems are known. Either all systems share the rate (IID), or each has its own from a gamma
population (EXCH).
}
\usage{
maskedInferenceIIDExponential(t, signature, iter, priorShape, priorScale)
maskedInferenceEXCHExponential(t, signature, iter, priorMu_Mu, priorSigma_Mu,
                               priorMu_Sigma, priorSigma_Sigma)
}
\arguments{
\item{t}{the systems' lifetimes, or a right-censored \code{\link[survival]{Surv}} object.}
\item{signature}{Samaniego's signature; or a list of them, or a catalogue such as \code{\link{sccsO4}}, whose entries
are equally likely beforehand.}
\item{iter}{the number of draws.}
\item{priorShape, priorScale}{of the gamma prior on the rate.}
\item{priorMu_Mu, priorSigma_Mu}{\code{meanlog} and \code{sdlog} of the lognormal prior on the population's mean.}
\item{priorMu_Sigma, priorSigma_Sigma}{the same for its variance.}
}
\details{
The chain has warmed up before the first draw, and its draws are nearly independent. From 500 draws on, there is a
warning if it has not mixed.
}
\value{
For IID, a data frame with the column \code{rate}. For EXCH, a list: \code{parameters} has such a data frame for each
system, and \code{hyperparameters} is one with the population's \code{priorShape} and \code{priorScale}. With a list of
signatures both start with \code{topology}, the place in that list.
}
\examples{
data(sccsO3)
lives <- simulateSystem(sccsO3[[2]]$signature, 40, rexp, rate = 3)
draws <- maskedInferenceIIDExponential(lives, sccsO3, 1000, priorShape = 9, priorScale = 0.5)
table(draws$topology)
}
