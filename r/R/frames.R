# Curves in data frames: long, with a row for each point, or wide, with a row for each curve.

frame_channels <- function(x, times, columns, fitted) {
  x <- as.data.frame(x)
  if (nrow(x) == 0) abort("the data frame has no rows")
  is_long <- length(find_columns(x, columns, "time")) > 0 || length(columns$value) > 0
  if (!is_long) return(list(wide_channel(x, times, columns, fitted[[1]])))
  if (!is.null(times)) abort("a long data frame has its times in a column; leave `times` out")
  long_channels(x, columns)
}

# The columns that an argument names, or else any that is called as the argument is.
find_columns <- function(x, columns, argument, usual = argument) {
  found <- columns[[argument]] %||% names(x)[tolower(names(x)) == usual]
  is_one <- vapply(found, function(name) sum(names(x) == name) == 1, NA)
  if (!is.character(found) || !all(is_one)) {
    abort("`", argument, "` must name a column, and each only one; there are ", some_of(names(x)))
  }
  if (length(found) > 1 && (is.null(columns[[argument]]) || argument == "time")) {
    abort("`", argument, "` must name one column, not ", some_of(found))
  }
  found
}

require_columns <- function(x, columns, argument) {
  found <- find_columns(x, columns, argument)
  if (length(found) == 0) {
    abort("a long data frame needs `id`, `time` and `value`; name its `", argument, "` among ", some_of(names(x)))
  }
  found
}

# Several columns are joined, as the program joins those of a file.
ids_in <- function(x, names) {
  if (anyNA(x[names])) abort("the column ", some_of(names), " has NA; every row needs an id")
  if (length(names) == 1) return(x[[names]])
  ids <- do.call(paste, c(unname(lapply(x[names], as_text)), sep = "_"))
  if (length(unique(ids)) < nrow(unique(x[names]))) abort("joined by _, some ids would be the same")
  ids
}

wide_channel <- function(x, times, columns, fitted) {
  if (length(columns$channels) > 0) abort("`channels` needs a long data frame, with a `time`")
  id <- find_columns(x, columns, "id")
  values <- x[!names(x) %in% c(id, columns$beside)]
  is_number <- vapply(values, function(column) is.numeric(column) || all(is.na(column)), NA)
  are_times <- !is.null(times %||% times_in_names(names(values))) || all(names(values) %in% fitted$names)
  if (!all(is_number) || !are_times) {
    abort(
      "cannot tell what the columns ", some_of(names(values)[!is_number | all(is_number)]), " are. ",
      "For a row per point, name the `id`, `time` and `value`. For a row per curve, keep only ",
      "the `id` and the values, and give their `times`"
    )
  }
  matrix <- do.call(cbind, lapply(values, function(column) array(as.double(column), dim(as.matrix(column)))))
  if (ncol(matrix) == ncol(values)) colnames(matrix) <- names(values)
  channel <- matrix_channel(matrix, times, fitted)
  has_row_names <- .row_names_info(x) > 0
  channel$ids <- if (length(id)) ids_in(x, id) else if (has_row_names) rownames(x) else channel$ids
  channel$row_ids <- channel$ids
  channel$is_numbered <- length(id) == 0 && !has_row_names
  channel
}

long_channels <- function(x, columns) {
  row_ids <- ids_in(x, require_columns(x, columns, "id"))
  ids <- unique(row_ids)
  time <- require_columns(x, columns, "time")
  channel <- function(rows, value) {
    own <- ids[ids %in% row_ids[rows]]
    values <- as_numbers(x[[value]][rows], paste("the column", some_of(value)))
    found <- point_channel(match(row_ids[rows], own), own, x[[time]][rows], values)
    time_label <- if (found$clock$kind == "number") time else paste(time, "(s)")
    c(found, list(time_label = time_label, value_label = value, row_ids = row_ids))
  }
  parting <- find_columns(x, columns, "channels", "channel")
  values <- if (length(parting) > 1) parting else require_columns(x, columns, "value")
  if (length(parting) != 1) {
    channels <- lapply(values, channel, rows = seq_len(nrow(x)))
    return(if (length(values) > 1) stats::setNames(channels, values) else channels)
  }
  if (length(values) > 1) abort("give either a column of `channels` or several of `value`")
  names <- x[[parting]]
  if (anyNA(names)) abort("the column ", some_of(parting), " has NA; every row needs a channel")
  if (!is.factor(names)) names <- factor(names, unique(names))
  lapply(split(seq_len(nrow(x)), names, drop = TRUE), channel, value = values)
}
