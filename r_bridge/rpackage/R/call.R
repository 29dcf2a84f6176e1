# One call of Python's table of functions. The transport is reticulate, or rpy2 where Python hosts R.

protocol <- 1L
state <- new.env(parent = emptyenv())

call_python <- function(.name, ...) {
  caller <- sys.call(-1)
  callbacks <- new.env(parent = emptyenv())
  request <- encode(list(protocol = protocol, name = .name, arguments = list(...)), callbacks)
  reply <- decode(transport()(request, function(content) answer_python(content, callbacks)))
  for (condition in callbacks$signalled) {
    if (inherits(condition, "warning")) warning(condition) else message(condition)
  }
  for (text in reply$warnings) {
    warning(warningCondition(text, class = "survsig_warning", call = caller))
  }
  if (is.null(reply$kind)) {
    return(reply$value)
  }
  if (reply$kind == "callback") {
    stop(callbacks$failure)
  }
  if (reply$kind == "interrupt") {
    signalCondition(structure(list(), class = c("interrupt", "condition")))
    invokeRestart("abort")
  }
  kinds <- switch(reply$kind,
    InputError = "survsig_input_error",
    TooLargeError = c("survsig_too_large_error", "survsig_input_error")
  )
  stop(errorCondition(reply$error, class = c(kinds, "survsig_error"), call = caller))
}

# A jump from here to a handler outside would pass through Python's stack, so conditions wait until it has returned.
answer_python <- function(content, callbacks) {
  if (isTRUE(callbacks$interrupted)) {
    return(raw())
  }
  hold <- function(restart) {
    function(condition) {
      last <- callbacks$signalled[length(callbacks$signalled)]
      if (restart == "muffleMessage" || !identical(last, list(condition))) {
        callbacks$signalled[[length(callbacks$signalled) + 1]] <- condition
      }
      tryInvokeRestart(restart)
    }
  }
  fail <- function(condition) {
    callbacks$failure <- if (inherits(condition, "error")) condition else simpleError("interrupted")
    callbacks$interrupted <- !inherits(condition, "error")
    raw()
  }
  answer <- function() {
    request <- decode(content)
    encode(do.call(callbacks$functions[[request$id]], request$arguments), callbacks)
  }
  callbacks$signalled <- as.list(callbacks$signalled)
  tryCatch(
    withCallingHandlers(answer(), warning = hold("muffleWarning"), message = hold("muffleMessage")),
    error = fail, interrupt = fail
  )
}

# Drawn from R's generator, so that set.seed() settles Python's numbers too.
new_seed <- function() sample.int(.Machine$integer.max, 1)

refuse <- function(...) {
  stop(errorCondition(paste0(...), class = c("survsig_input_error", "survsig_error")))
}
