\name{setupPython}
\alias{setupPython}
\title{Set Up the Python That Does the Work}
\description{
Installs the Python package survsig in an environment of its own, or checks a Python that already has it. The choice is
remembered for later R sessions.
}
\usage{
setupPython(source = NULL, python = NULL,
            envdir = file.path(tools::R_user_dir("survsig"), "python"))
}
\arguments{
\item{source}{the path of a checkout or a wheel of the Python package, to install with what it needs. With \code{NULL}
nothing is installed.}
\item{python}{Python 3.11 or later. By default, the first of \env{RETICULATE_PYTHON}, the remembered choice and
\command{python3}.}
\item{envdir}{the folder of the virtual environment to make, if there is a \code{source}.}
}
\details{
Python starts on first use, and cannot be changed until R is restarted. \env{RETICULATE_PYTHON} overrides the remembered
choice, and with it set there is no need to call this function.
}
\value{The path of the chosen Python, invisibly.}
\examples{
\dontrun{
setupPython("~/survsig")
setupPython(python = "~/analysis/.venv/bin/python")
}
}
