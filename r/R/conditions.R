# Errors, warnings and messages, each with a class that a handler can catch.

condition <- function(type, ...) {
  structure(
    list(message = paste0(...), call = NULL),
    class = c(paste0("kmodels_", type), type, "condition")
  )
}

abort <- function(...) stop(condition("error", ...))

warn <- function(...) warning(condition("warning", ...))

inform <- function(...) message(condition("message", ..., "\n"))

some_of <- function(words) toString(encodeString(as.character(words), quote = "\""), width = 90)

`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value

without_nulls <- function(items) Filter(Negate(is.null), items)

is_string <- function(x) is.character(x) && length(x) == 1 && !is.na(x)

has_names <- function(x) !is.null(names(x)) && all(nzchar(names(x)) & !is.na(names(x)))

is_plain_list <- function(x) is.list(x) && !is.object(x)
