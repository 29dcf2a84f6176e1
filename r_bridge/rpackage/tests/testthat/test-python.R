in_new_session <- function(code, ...) {
  settings <- c(..., R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = "")
  variables <- paste0(names(settings), "=", shQuote(settings))
  script <- shQuote(paste("library(survsig);", code))
  suppressWarnings(system2(file.path(R.home("bin"), "Rscript"), c("-e", script), TRUE, TRUE, env = variables))
}

test_that("the chosen Python is remembered, and RETICULATE_PYTHON comes first", {
  skip_on_os("windows")
  expectedSignatureLifetimeExp(1)
  python <- reticulate::py_config()$python
  config <- tempfile()
  choose <- sprintf("setupPython(python = %s)", deparse(python))
  expect_null(attr(in_new_session(choose, R_USER_CONFIG_DIR = config, RETICULATE_PYTHON = python), "status"))
  use <- "cat(expectedSignatureLifetimeExp(c(0, 1)), reticulate::py_config()$python)"
  found <- in_new_session(paste("Sys.unsetenv('RETICULATE_PYTHON');", use), R_USER_CONFIG_DIR = config)
  expect_identical(found, paste(1.5, python))
  missing <- in_new_session(use, R_USER_CONFIG_DIR = config, RETICULATE_PYTHON = file.path(config, "none"))
  expect_match(missing, "there is no Python at", all = FALSE)
})

test_that("a bad choice is refused", {
  refused(setupPython(python = tempfile()), "there is no Python at")
  refused(setupPython(tempfile()), "source must be the path")
})

test_that("Ctrl-C interrupts Python, and the session goes on", {
  skip_on_os("windows")
  code <- "
    invisible(maskedInferenceIIDExponential(1, 1, 2, 1, 1))
    found <- tryCatch(interrupt = function(condition) 'interrupted', {
      system(sprintf('(sleep 1; kill -INT %d) >/dev/null 2>&1 &', Sys.getpid()))
      for (run in 1:20) maskedInferenceIIDExponential(rexp(5000), c(0, 1), 20000, 9, 0.5)
    })
    cat(found, expectedSignatureLifetimeExp(1))"
  expect_identical(in_new_session(gsub("\n +", "\n", code)), "interrupted 1")
})
