\name{maskedInferenceIIDCustom}
\alias{maskedInferenceIIDCustom}
\alias{maskedInferenceEXCHCustom}
\title{Learn Any Components from System Lifetimes}
\description{
As \code{\link{maskedInferenceIIDExponential}}, with your own distribution and samplers. Each iteration draws the
topology, which components had failed, their lives, and then the parameters.
}
\usage{
maskedInferenceIIDCustom(t, signature, cdfComp, pdfComp, rParmGivenData,
                         rCompGivenParm, startParm, iter, ...)
maskedInferenceEXCHCustom(t, signature, cdfComp, pdfComp, rParmGivenData,
                          rCompGivenParm, startCompParm, startHypParm, iter, ...)
}
\arguments{
\item{t, signature, iter}{as in \code{\link{maskedInferenceIIDExponential}}.}
\item{cdfComp}{\code{function(y, parameters, ...)}: the probability that a component has failed by each time \code{y}.
\code{parameters} is a data frame of one row.}
\item{pdfComp}{never called, since the density cancels from every step.}
\item{rParmGivenData}{\code{function(y, ...)}: a draw of the parameters given the components' lives. For IID \code{y} is
a vector, and the result is like \code{startParm}. For EXCH \code{y} has a row for each system, and the result is a list
of two, like \code{startHypParm} and \code{startCompParm}.}
\item{rCompGivenParm}{\code{function(parameters, t, censoring, ...)}: a life for each component of one system, before
\code{t} where \code{censoring} is -1, at \code{t} where it is 0 and after \code{t} where it is 1.}
\item{startParm, startHypParm}{named vectors of first values.}
\item{startCompParm}{a list with such a vector for each system.}
\item{\dots}{further arguments of those functions.}
}
\details{
Every iteration is returned, so leave out the first ones and check that the chain has mixed. Warnings and messages from
your functions appear when the chain has ended.
}
\value{As for the exponential functions, with your parameters' names.}
\examples{
lives <- function(parameters, t, censoring) {
  u <- runif(length(censoring))
  ifelse(censoring < 0, qexp(u * pexp(t, parameters$rate), parameters$rate),
         t + censoring * qexp(u, parameters$rate))
}
draws <- maskedInferenceIIDCustom(c(0.2, 0.3, 0.5), c(0, 1),
  cdfComp = function(y, parameters) pexp(y, parameters$rate),
  rParmGivenData = function(y) c(rate = rgamma(1, 3 + length(y), 1 + sum(y))),
  rCompGivenParm = lives, startParm = c(rate = 1), iter = 200)
mean(draws$rate[-(1:20)])
}
