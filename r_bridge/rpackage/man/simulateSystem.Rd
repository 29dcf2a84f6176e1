\name{simulateSystem}
\alias{simulateSystem}
\title{Simulate Lifetimes of a System of Like Components}
\description{Draws the lifetimes of whole systems whose components are independent and share one distribution.}
\usage{simulateSystem(system, n, rdens, ...)}
\arguments{
\item{system}{a system, a list of its cut sets, or Samaniego's signature.}
\item{n}{the number of systems.}
\item{rdens}{a function that draws a given number of components' lives, such as \code{\link{rexp}}.}
\item{\dots}{further arguments of \code{rdens}.}
}
\value{A vector of \code{n} lifetimes.}
\seealso{\code{\link{sampleLifetimes}} for several types.}
\examples{
simulateSystem(createSystem(s -- 1 -- 2:3 -- t), 5, rweibull, shape = 2)
}
