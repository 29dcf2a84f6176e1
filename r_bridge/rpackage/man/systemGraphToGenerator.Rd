\name{systemGraphToGenerator}
\alias{systemGraphToGenerator}
\title{The Markov Generator of a Repairable System}
\description{
Components fail and are repaired independently at constant rates, until the system first fails.
}
\usage{systemGraphToGenerator(g, failRate, repairRate)}
\arguments{
\item{g}{a system, or an igraph graph with nodes \code{s} and \code{t}.}
\item{failRate, repairRate}{the rates of each component.}
}
\details{
There is a state for each set of failures that the system survives, and a last one for its failure. They count up in
binary from none failed, with the graph's last component as the lowest digit. The matrices are dense, and are refused if
they would not fit in memory.
}
\value{
A list. \code{G} is the generator. \code{structure$G} marks each move as a failure \code{"F"}, a repair \code{"R"} or
none \code{"0"}, and \code{structure$C} holds the multiple of that rate.
}
\examples{
generator <- systemGraphToGenerator(createSystem(s -- 1:2 -- t), 1, 9)$G
solve(-generator[-4, -4], rep(1, 3))[1] # the mean time to failure
}
