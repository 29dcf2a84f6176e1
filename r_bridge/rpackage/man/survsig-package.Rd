\name{survsig-package}
\alias{survsig-package}
\alias{survsig}
\docType{package}
\title{System Reliability by the Survival Signature}
\description{
A script written for \pkg{ReliabilityTheory} runs once its library line names \pkg{survsig}, and then copes with
systems of hundreds of components. The work is done in Python: see \code{\link{setupPython}}.
}
\details{
Describe a system with \code{\link{createSystem}}, \code{\link{createNetwork}} or \code{\link{readSystem}}, and its
components with \code{\link{models}}. \code{\link{systemReliability}} joins the two.

Random results follow \code{\link{set.seed}}.

Errors have the class \code{survsig_error}. Those over bad input are also \code{survsig_input_error}, and a job that
would pass its memory budget is also \code{survsig_too_large_error}. Warnings are \code{survsig_warning}.
}
\keyword{package}
