# Times of any class. The program gets dates and durations in seconds.

is_date <- function(x) inherits(x, c("Date", "POSIXt"))

as_numbers <- function(x, what) {
  if (!is.numeric(x) && !is.logical(x)) abort(what, " must be numbers, not ", class(x[0])[1])
  as.double(x)
}

# Dates count from 1970.
as_seconds <- function(times, what) {
  if (is_date(times)) return(as.double(as.POSIXct(times)))
  if (inherits(times, "difftime")) return(as.double(times, units = "secs"))
  if (is.factor(times) || is.character(times)) {
    words <- as.character(times)
    times <- suppressWarnings(as.numeric(words))
    wrong <- words[is.na(times) & !is.na(words)]
    if (length(wrong) > 0) abort(what, " must be numbers, dates or durations, not ", some_of(wrong[1]))
  }
  as_numbers(times, what)
}

# What turns the program's times back into those of this class.
clock_of <- function(times) {
  kind <- if (is_date(times)) "date" else if (inherits(times, "difftime")) "duration" else "number"
  if (inherits(times, "POSIXlt")) times <- as.POSIXct(times)
  list(kind = kind, prototype = times[0], origin = NULL)
}

from_seconds <- function(seconds, clock) {
  prototype <- clock$prototype
  if (inherits(prototype, "Date")) return(.Date((seconds + clock$origin) / 86400))
  if (inherits(prototype, "POSIXct")) return(.POSIXct(seconds + clock$origin, attr(prototype, "tzone")))
  if (!inherits(prototype, "difftime")) return(seconds)
  durations <- as.difftime(seconds, units = "secs")
  units(durations) <- units(prototype)
  durations
}

# A start and an end as the program writes them. NA or Inf leaves an end open.
as_span <- function(ends, clock, argument) {
  if (is.null(ends)) return(NULL)
  if (length(ends) != 2) abort("`", argument, "` must be a start and an end, as in c(0, 60)")
  allowed <- switch(clock$kind %||% "file",
    number = "number", duration = "duration", date = c("date", "duration"),
    file = c("number", "duration")
  )
  if (!clock_of(ends)$kind %in% allowed) {
    abort("`", argument, "` must be two ", allowed[1], "s, as the curves' times are")
  }
  seconds <- as_seconds(ends, paste0("`", argument, "`")) - if (is_date(ends)) clock$origin else 0
  paste(as_text(replace(seconds, is.infinite(seconds), NA)), collapse = "..")
}

# The times that names such as "30", "X30", "day 7" or "2024-03-01" state, or else NULL.
times_in_names <- function(names) {
  if (length(names) == 0 || anyNA(names)) return(NULL)
  numbers <- suppressWarnings(as.numeric(names))
  if (!anyNA(numbers)) return(numbers)
  if (all(grepl("^\\d{4}-\\d\\d-\\d\\d$", names))) return(as.Date(names, optional = TRUE))
  pattern <- "^(\\D*)(\\d+\\.?\\d*)(\\D*)$"
  if (!all(grepl(pattern, names)) || length(unique(sub(pattern, "\\1 \\3", names))) > 1) return(NULL)
  numbers <- as.numeric(sub(pattern, "\\2", names))
  # Falling numbers may have lost their sign, as "X.5" has.
  if (!is.unsorted(numbers, strictly = TRUE)) numbers
}
