\name{models}
\alias{models}
\alias{modelDistribution}
\alias{modelPBox}
\alias{modelFailure}
\alias{modelFit}
\alias{modelNPI}
\alias{modelBayes}
\alias{modelPriorSet}
\title{What Is Known of a Type of Component}
\description{
Each type has a model, and the types of one system may have models of different kinds. A plain number is the probability of
working, and a function of a vector of times is a survival function.
}
\usage{
modelDistribution(family, ...)
modelPBox(family, ...)
modelFailure(probability)
modelFit(data, family = "weibull", shape = NULL)
modelNPI(data)
modelBayes(data, alpha = 1, beta = 1)
modelPriorSet(data = NULL, strength = c(1, 4), mean = c(0.2, 0.9))
}
\arguments{
\item{family}{\code{"exp"}, \code{"weibull"}, \code{"gamma"}, \code{"lnorm"}, \code{"llogis"}, \code{"gompertz"},
\code{"norm"} or \code{"logis"}. \code{modelFit} takes the first six.}
\item{shape}{a shape that is known (\code{sdlog}, for the lognormal). Then only the scale is fitted, and there are
confidence limits even if no unit has failed.}
\item{\dots}{all of the family's parameters, by the names that \code{\link{pweibull}} and the like use. For
\code{modelPBox} each may be a range, \code{c(lowest, highest)}. The first six families also take a \code{shift}, the
time before which none fails.}
\item{probability}{the probability of having failed.}
\item{data}{failure times, or a right-censored \code{\link[survival]{Surv}} object.}
\item{alpha, beta}{the beta prior on the probability of working: numbers, or functions of the time.}
\item{strength, mean}{ranges for the number of imagined test units, and for the share of them that work. A list of two
functions makes a range vary with the time.}
}
\details{
The loglogistic and the Gompertz have a \code{shape} and a \code{scale}. Their survival functions are
\code{1 / (1 + (t / scale)^shape)} and \code{exp(-shape * expm1(t / scale))}; other packages define the Gompertz in other
ways.

\describe{
\item{\code{modelDistribution}}{one known lifetime.}
\item{\code{modelPBox}}{every member of the family whose parameters lie in the ranges.}
\item{\code{modelFailure}}{a fixed probability of failure, which keeps its digits however small.}
\item{\code{modelFit}}{the member that makes the data likeliest. Its error gives confidence limits.}
\item{\code{modelNPI}}{nonparametric predictive inference: bounds from the data alone.}
\item{\code{modelBayes}}{the beta-binomial prediction at each time. Censored units make it a pair of bounds.}
\item{\code{modelPriorSet}}{the lowest and highest such prediction over a set of priors.}
}
}
\value{A description of the model, which is checked when it is used.}
\seealso{\code{\link{componentModel}} for further models.}
\examples{
plant <- createSystem(s -- 1 -- 2:3 -- t, types = list(valve = 1, pump = 2:3))
systemReliability(plant, list(valve = modelPBox("exp", rate = c(0.01, 0.02)),
                              pump = modelNPI(c(3, 6, 7, 9))), times = c(1, 5))
}
