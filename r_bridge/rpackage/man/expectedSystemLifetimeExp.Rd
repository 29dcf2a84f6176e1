\name{expectedSystemLifetimeExp}
\alias{expectedSystemLifetimeExp}
\alias{expectedNetworkLifetimeExp}
\alias{expectedSignatureLifetimeExp}
\title{Mean Life with Exponential Components}
\description{The mean time to failure if all components, or for a network all links, fail at one constant rate.}
\usage{
expectedSystemLifetimeExp(sys, rate = 1)
expectedNetworkLifetimeExp(sys, rate = 1)
expectedSignatureLifetimeExp(s, rate = 1)
}
\arguments{
\item{sys}{a system.}
\item{s}{Samaniego's signature.}
\item{rate}{as in \code{\link{rexp}}: twice the rate is half the life.}
}
\value{A number, which is \code{Inf} if the system cannot fail.}
\examples{
expectedSystemLifetimeExp(createSystem(s -- 1 -- 2 -- t), rate = 2)
}
