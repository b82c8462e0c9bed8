# Curves in any of R's forms, as the channels that the program takes.
#
# A channel has its `ids`, each curve's number of values in `lengths`, and all `values` one curve
# after another. Its `times` are in the same order, or stand once if the curves share them.

# `columns` names those of a long data frame. `fitted` has the times of a fit's own columns.
as_curves <- function(x, times = NULL, columns = list(), fitted = NULL) {
  if (length(columns) > 0 && !is.data.frame(x)) {
    abort("`", names(columns)[1], "` names a column of a data frame, and `x` is none")
  }
  channels <- as_channels(x, times, columns, fitted)
  if (any(vapply(channels, function(own) any(is.infinite(own$values)), NA))) {
    abort("the curves have infinite values; NA is a missing one")
  }
  clock <- channels[[1]]$clock
  if (any(vapply(channels, function(own) own$clock$kind, "") != clock$kind)) {
    abort("the channels' times must all be numbers, all dates, or all durations")
  }
  if (clock$kind == "date") {
    clock$origin <- min(unlist(lapply(channels, `[[`, "times")))
    channels <- lapply(channels, function(own) replace(own, "times", list(own$times - clock$origin)))
  }
  list(channels = channels, clock = clock, ids = channels[[1]]$ids)
}

as_channels <- function(x, times, columns, fitted) {
  if (is_functional(x)) return(functional_channels(x, times))
  if (is.data.frame(x)) return(frame_channels(x, times, columns, fitted))
  if (length(dim(x)) == 3) x <- with_channel_names(asplit(x, 3))
  if (is_plain_list(x)) listed_channels(x, times, fitted) else list(matrix_channel(x, times, fitted[[1]]))
}

listed_channels <- function(x, times, fitted) {
  if (!has_names(x) || anyDuplicated(names(x))) {
    abort("a list is of channels, and each needs a name of its own")
  }
  channel <- function(name) {
    own_times <- times
    if (is_plain_list(times)) {
      own_times <- times[[name]] %||% abort("`times` has none for the channel ", some_of(name))
    }
    only_channel(as_channels(x[[name]], own_times, list(), fitted[name]), name)
  }
  sapply(names(x), channel, simplify = FALSE)
}

with_channel_names <- function(parts) {
  stats::setNames(c(parts), if (has_names(parts)) names(parts) else seq_along(parts))
}

only_channel <- function(channels, name) {
  if (length(channels) > 1) abort("the channel ", some_of(name), " has channels of its own")
  channels[[1]]
}

matrix_channel <- function(x, times, fitted = NULL) {
  if (stats::is.ts(x) && is.matrix(x)) {
    return(matrix_channel(t(unclass(x)), times %||% as.vector(stats::time(x))))
  }
  if (!is.matrix(x) || !all(oldClass(x) %in% c("AsIs", "table", "xtabs", "matrix", "array"))) {
    abort(
      "curves cannot be a ", class(x)[1], "; give a matrix with a curve in each row, a long data ",
      "frame, an fd or funData object, or a file"
    )
  }
  if (min(dim(x)) == 0) abort("there are no curves, or they have no values")
  ids <- rownames(x) %||% seq_len(nrow(x))
  values <- as_numbers(t(x), "the curves")
  times <- times %||% times_of_columns(x, fitted)
  found <- if (identical(dim(times), dim(x))) at_own_times(x, ids, times, values) else on_grid(x, ids, times, values)
  c(found, list(is_numbered = is.null(rownames(x))))
}

at_own_times <- function(x, ids, times, values) {
  if (length(rownames(x)) > 0 && !identical(rownames(times) %||% rownames(x), rownames(x))) {
    abort("the rows of `times` have other names than the curves; put them in the same order")
  }
  point_channel(rep(seq_along(ids), each = ncol(x)), ids, t(times), values, is_padded = TRUE)
}

on_grid <- function(x, ids, times, values) {
  require_time_per_column(times, x)
  seconds <- as_seconds(times, "`times`")
  order <- order(seconds)
  list(
    ids = ids, lengths = rep(ncol(x), nrow(x)), times = seconds[order], clock = clock_of(times),
    values = matrix(values, ncol(x))[order, ], grid = list(names = colnames(x), times = times)
  )
}

require_time_per_column <- function(times, x) {
  if (length(times) != ncol(x)) {
    remedy <- if (length(times) == nrow(x)) "; t(x) puts a curve in each row"
    abort("there are ", length(times), " `times` for ", ncol(x), " columns", remedy)
  }
  if (anyNA(times)) abort("`times` has NA; give the time of every column")
  stated <- as_text(times_in_names(colnames(x)) %||% suppressWarnings(as.numeric(gsub("^\\D+", "", colnames(x)))))
  if (setequal(stated, as_text(times)) && !identical(stated, as_text(times))) {
    abort("the columns' names have the `times` in another order; sort the columns, or give their own `times`")
  }
}

times_of_columns <- function(x, fitted) {
  names <- colnames(x)
  if (length(names) > 0 && all(names %in% fitted$names) && !anyDuplicated(fitted$names)) {
    return(fitted$times[match(names, fitted$names)])
  }
  stated <- if (!is_blank(names)) times_in_names(names)
  if (!is.null(fitted)) return(times_of_new_columns(x, stated, fitted))
  if (is.null(stated)) number_columns(x) else announced(stated, names)
}

# Names such as V1, V2, V3 only count the columns.
is_blank <- function(names) {
  stated <- times_in_names(names)
  is.null(names) || (is.numeric(stated) && all(stated == seq_along(stated)) && names[1] != "1")
}

announced <- function(times, names) {
  if (is.numeric(times) && is.na(suppressWarnings(as.numeric(names[1])))) {
    inform("The times are the numbers in the columns' names, from ", times[1], " to ", max(times), ".")
  }
  times
}

# Names that a fit was told the times of need not be those times themselves.
times_of_new_columns <- function(x, stated, fitted) {
  if (is_blank(colnames(x)) && ncol(x) == length(fitted$times)) return(fitted$times)
  were_stated <- is.null(fitted$names) || isTRUE(all.equal(times_in_names(fitted$names), fitted$times))
  if (is.null(stated) || !were_stated) abort("the columns are not the fitted ones; give their `times`")
  announced(stated, colnames(x))
}

# Whole numbers from 1 may as well be ids.
look_like_times <- function(names) {
  if (inherits(times_in_names(names), "Date")) return(TRUE)
  numbers <- suppressWarnings(as.numeric(names))
  !anyNA(numbers) && !is.unsorted(numbers) && any(numbers != round(numbers) | numbers <= 0)
}

number_columns <- function(x) {
  if (look_like_times(rownames(x))) {
    abort("the rows' names look like times; t(x) puts a curve in each row, or else give `times`")
  }
  if (!is_blank(colnames(x)) && any(grepl("\\d", colnames(x)))) {
    abort("the columns' names, ", some_of(colnames(x)), ", are not clear as times; give `times`")
  }
  # Columns with names of their own may well be the curves.
  tell <- if (is.null(colnames(x)) || grepl("^[VX]1$", colnames(x)[1])) inform else warn
  tell("Without `times`, each row is taken for a curve at the times 1, 2, 3 and so on to ", ncol(x), ".")
  seq_len(ncol(x))
}

# From points in any order, where `curve` has each one's position among the ids.
point_channel <- function(curve, ids, times, values, is_padded = FALSE) {
  seconds <- as_seconds(times, "the times")
  is_padding <- is_padded & is.na(seconds) & is.na(values)
  if (anyNA(seconds[!is_padding])) {
    lacking <- ids[curve[is.na(seconds) & !is_padding][1]]
    abort("the curve ", some_of(lacking), " has a value without a time; leave that value out")
  }
  order <- order(curve, seconds, na.last = NA)
  list(
    ids = ids, lengths = tabulate(curve[order], length(ids)), times = seconds[order],
    values = values[order], clock = clock_of(times)
  )
}

# The parts of a request that describe them, and the numbers that follow it.
pack_curves <- function(curves) {
  describe <- function(channel, name) {
    without_nulls(list(
      name = name, ids = I(as_text(channel$ids)), lengths = I(channel$lengths),
      time_count = length(channel$times), origin = curves$clock$origin,
      time_label = channel$time_label, value_label = channel$value_label
    ))
  }
  channels <- curves$channels
  list(
    channels = unname(Map(describe, channels, names(channels) %||% "")),
    numbers = unlist(lapply(channels, `[`, c("times", "values")), recursive = FALSE)
  )
}
