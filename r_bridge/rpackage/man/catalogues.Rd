\name{catalogues}
\alias{sccsO2}
\alias{sccsO3}
\alias{sccsO4}
\alias{sccsO5}
\alias{cnO2}
\alias{cnO3}
\docType{data}
\title{Catalogues of Small Systems and Networks}
\description{
\code{sccsO2} to \code{sccsO5} are the 2, 4, 11 and 35 coherent systems of 2 to 5 components that have a block diagram.
\code{cnO2} and \code{cnO3} are the 4 and 24 networks with failing links and 2 or 3 nodes between \code{s} and \code{t}.
They are in order of mean life, at the places that they have in \pkg{ReliabilityTheory}.
}
\usage{
data(sccsO2)
data(sccsO3)
data(sccsO4)
data(sccsO5)
data(cnO2)
data(cnO3)
}
\format{
Lists. Each entry has an igraph \code{graph}, its minimal \code{cutsets} as places among the graph's nodes or links, and
Samaniego's \code{signature}.
}
\source{Enumerated by the Python package when they are loaded.}
\examples{
data(sccsO4)
sccsO4[[3]]$signature
}
\keyword{datasets}
