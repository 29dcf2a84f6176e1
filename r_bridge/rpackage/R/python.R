# Finding, making and starting the Python that does the work.

setupPython <- function(source = NULL, python = NULL, envdir = file.path(tools::R_user_dir("survsig"), "python")) {
  python <- executable(if (is.null(python)) first_python() else python)
  if (!is.null(source)) {
    if (!is.character(source) || length(source) != 1 || !isTRUE(file.exists(source))) {
      refuse("source must be the path of a checkout or a wheel of the Python package survsig")
    }
    run_python(python, c("-m", "venv", path.expand(envdir)), "could not make a virtual environment")
    inside <- if (.Platform$OS.type == "windows") "Scripts/python.exe" else "bin/python"
    python <- file.path(normalizePath(envdir), inside)
    run_python(python, c("-m", "pip", "install", "--quiet", normalizePath(source)), "could not install survsig")
  }
  run_python(python, c("-c", "import r_bridge.dispatch"), "lacks survsig: give its checkout or wheel as source")
  dir.create(dirname(choice_file()), showWarnings = FALSE, recursive = TRUE)
  write.dcf(list(Version = 1, Python = python), choice_file(), keep.white = "Python")
  if (!Sys.getenv("RETICULATE_PYTHON") %in% c("", python)) {
    message("RETICULATE_PYTHON names another Python, and comes first while it is set")
  } else if (reticulate::py_available() && reticulate::py_config()$python != python) {
    message("another Python is already running: restart R to use this one")
  }
  invisible(python)
}

choice_file <- function() file.path(tools::R_user_dir("survsig", "config"), "python.dcf")

first_python <- function() {
  chosen <- if (file.exists(choice_file())) read.dcf(choice_file(), "Python", keep.white = "Python")[[1]]
  found <- c(Sys.getenv("RETICULATE_PYTHON"), chosen[file.exists(as.character(chosen))], Sys.which(c("python3", "python")))
  if (!any(nzchar(found))) refuse("there is no Python: install version 3.11 or later, and then call setupPython()")
  unname(found[nzchar(found)][1])
}

executable <- function(python) {
  if (!is.character(python) || length(python) != 1 || is.na(python)) refuse("python must be one path")
  found <- if (file.exists(python) && !dir.exists(python)) python else Sys.which(python)
  if (!nzchar(found)) refuse("there is no Python at '", python, "'")
  # Not the file that a link leads to, which would be outside its virtual environment.
  file.path(normalizePath(dirname(found)), basename(found))
}

run_python <- function(python, arguments, fault) {
  # With R's own library path, a child can load the wrong libpython.
  clean <- if (.Platform$OS.type == "unix") "LD_LIBRARY_PATH=" else character()
  output <- suppressWarnings(system2(python, shQuote(arguments), stdout = TRUE, stderr = TRUE, env = clean))
  if (!is.null(attr(output, "status"))) {
    refuse(python, " ", fault, "\n", paste(utils::tail(output, 5), collapse = "\n"))
  }
}

transport <- function() {
  if (is.null(state$transport)) {
    if (!reticulate::py_available()) {
      python <- executable(first_python())
      if (!nzchar(Sys.getenv("RETICULATE_PYTHON")) && file.exists(choice_file())) {
        reticulate::use_python(python, required = TRUE)
      }
      # reticulate would otherwise offer to download a Python that lacks survsig.
      offered <- Sys.getenv("RETICULATE_MINICONDA_ENABLED", "TRUE")
      on.exit(Sys.setenv(RETICULATE_MINICONDA_ENABLED = offered))
      Sys.setenv(RETICULATE_MINICONDA_ENABLED = "FALSE")
    }
    state$transport <- tryCatch(reticulate::import("r_bridge.dispatch")$respond, error = function(error) {
      running <- if (reticulate::py_available()) reticulate::py_config()$python else "Python"
      refuse(running, " cannot load survsig: see ?setupPython, and then restart R\n", conditionMessage(error))
    })
  }
  state$transport
}
