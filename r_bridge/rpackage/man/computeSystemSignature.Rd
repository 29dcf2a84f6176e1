\name{computeSystemSignature}
\alias{computeSystemSignature}
\alias{computeNetworkSignature}
\alias{computeSystemSurvivalSignature}
\title{Exact Signatures}
\description{
Entry \eqn{i} of Samaniego's signature is the probability that failure number \eqn{i} is the one that fails the system, if
the components fail in a random order. \code{computeNetworkSignature} lets the links fail, and not the nodes.

The survival signature is the probability that the system works, given how many components of each type do.
}
\usage{
computeSystemSignature(sys, cutsets = NULL, frac = FALSE)
computeNetworkSignature(sys, cutsets = NULL, frac = FALSE)
computeSystemSurvivalSignature(sys, cutsets = NULL, frac = FALSE)
}
\arguments{
\item{sys}{a system, or an igraph graph with nodes \code{s} and \code{t}.}
\item{cutsets}{a list of cut sets to use in place of the graph's. They save no time. Numbers in them are places among
the graph's nodes (or links), and text is names. If they give another result than the graph, there is a warning.}
\item{frac}{whether to give exact fractions.}
}
\value{
Samaniego's signature is a numeric vector. With \code{frac} it is printed instead, and the value is \code{NULL}.

The survival signature is a data frame with a column for each type, in sorted order, and then \code{Probability}. With
\code{frac} that column is text, which is exact however long the numbers are.
}
\seealso{\code{\link{survivalSignature}} for systems too large to count.}
\examples{
bridge <- createSystem(s -- 1:2 -- 5 -- 3:4 -- t, 1 -- 3, 2 -- 4,
                       types = list(side = 1:4, middle = 5))
computeSystemSignature(bridge)
computeSystemSurvivalSignature(bridge, frac = TRUE)
}
