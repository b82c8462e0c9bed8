#' Sort curves into ordered levels
#'
#' Smooths the curves, finds levels for each `k`, and chooses one. With a few `known` samples, it
#' also estimates an amount for every curve. The results are those of the command `kmodels fit`.
#'
#' Curves may be partial or sparse, and `NA` is a missing value. Whatever is changed or assumed is
#' said, in a condition of class `kmodels_warning` or `kmodels_message`. Errors are `kmodels_error`s.
#'
#' @param x Curves, as any of these:
#'   * A matrix with a curve in each row, or a data frame of that shape.
#'   * A long data frame, with a row for each point.
#'   * An `fd` object with a B-spline or Fourier basis, or a `funData`, `irregFunData` or
#'     `multiFunData` object.
#'   * For several channels, a named list of those, or an array of curves, times and channels.
#'   * The paths of files, as an instrument saved them.
#' @param k The number of levels, or a range to choose from.
#' @param times The times of a matrix's columns: numbers, dates or durations. By default they are
#'   in its column names. They may also be a matrix like `x`, or a list with each channel's.
#' @param ... Options of the method, such as `min_size = 5` or `sizes = "equal"`. For a file, also
#'   how to read it: `layout`, `sheet`, `block`, `where`, `skip`, `range`, `header_rows`, `repeats`.
#' @param method `"kmodels"`, the paper's and the default; `"auto"`, which chooses among the ordered
#'   methods; or another, such as `"kmeans"`. With `known`, the default is `"kmodels-guided"`.
#' @param id,time,value,channels The columns of a long data frame or a file, unless they have these
#'   names and `"channel"`. Several of `id` are joined. In a data frame, several of `value` are channels.
#' @param known,truth The amounts or levels of a few standards, to calibrate by; and true levels, to
#'   score against. Each is a vector with `NA` for the unknown, which goes by its names if it has
#'   any; a data frame of ids and values; or a file. A factor keeps its order, unless that is only
#'   the alphabet's.
#' @param known_column,truth_column Their column, in that data frame or file, or else in `x`.
#' @param known_scale `"auto"`, `"linear"` or `"log"`, for the estimates.
#' @param level_order Levels that are words, from lowest to highest.
#' @param scale `"log"` suits a dilution series.
#' @param reverse Whether level 1, and not the last, is the one whose curves move most.
#' @param baseline,window Two times each. Each curve's mean over the baseline is subtracted, and only
#'   the window is used. `NA` leaves an end open.
#' @param blank The ids of curves whose mean is subtracted from all.
#' @param partial For curves that cover different times: `"auto"`, `"complete"` or `"crop"`.
#' @param basis,basis_size,smoothing `"bspline"` or `"fourier"`; the number of basis functions; and
#'   the roughness penalty, which is otherwise chosen by generalised cross-validation.
#' @param channel_weights `"equal"`, `"none"`, or a number for each channel.
#' @param resamples Bootstrap resamples, for stability and the effect's band; 0 for none.
#' @param seed The seed of random starts and resamples. R's own generator is not used.
#' @param threads By default, one for each core.
#' @param out A folder for the report, the figures and the tables. Without it, no file is kept.
#'
#' @returns A list of class `kmodels`:
#' \item{cluster}{Each curve's level from 1, named by its id, or `NA` if it was left out.}
#' \item{k}{The number of levels.}
#' \item{labels}{A data frame of each curve's `level`, `score`, `silhouette` and `stability`.}
#' \item{estimates}{With `known`, each curve's `estimate`, its 95% interval, and any `flag`.}
#' \item{levels, selection}{A row for each level; and for each `k`, with any scores against `truth`.}
#' \item{means, beta, path}{The levels' mean curves, and the effect or the path, by `time`.}
#' \item{findings}{Why this `k` was chosen, and what was found of the curves.}
#' @references Patanè et al. (2026). K-Models: a Flexible and Interpretable Method for Ordinal
#'   Clustering with Application to Antigen-Antibody Interaction Profiles. arXiv:2605.14828.
#' @seealso [predict.kmodels()], [plot.kmodels()]
#' @examplesIf nzchar(kmodels_program())
#' # Synthetic curves of four doses.
#' set.seed(1)
#' t <- seq(0, 600, by = 10)
#' dose <- rep(c(1, 2, 4, 8), each = 12)
#' x <- outer(dose, 1 - exp(-t / 150)) + rnorm(48 * 61, sd = 0.2)
#' fit <- kmodels(x, k = 4, times = t)
#' table(fit$cluster, dose)
#'
#' standards <- replace(dose, seq_along(dose) %% 6 != 0, NA)
#' head(kmodels(x, times = t, known = standards)$estimates)
#'
#' # A long data frame, in which some chicks' curves end early.
#' summary(kmodels(ChickWeight, k = 3, id = "Chick", time = "Time", value = "weight"))
#' @export
kmodels <- function(x, k = 2:7, times = NULL, ..., method = NULL,
                    id = NULL, time = NULL, value = NULL, channels = NULL,
                    known = NULL, known_column = NULL, known_scale = NULL,
                    truth = NULL, truth_column = NULL, level_order = NULL,
                    scale = NULL, reverse = FALSE, baseline = NULL, window = NULL, blank = NULL,
                    partial = NULL, basis = NULL, basis_size = NULL, smoothing = NULL,
                    channel_weights = NULL, resamples = NULL, seed = NULL, threads = NULL,
                    out = NULL) {
  dots <- list(...)
  is_reading <- seq_along(dots) %in% which(names(dots) %in% reading_options)
  columns <- without_nulls(list(id = id, time = time, value = value, channels = channels))
  beside <- c(if (is.null(known)) known_column, if (is.null(truth)) truth_column)
  input <- as_input(x, times, columns, dots[is_reading], beside)
  curves <- input$curves
  request <- list(
    source = substr(deparse(substitute(x), nlines = 1), 1, 80),
    call = paste(deparse(sys.call(), nlines = 20), collapse = "\n"),
    channels = input$channels, is_transient = is.null(out),
    known = as_levels(known, "known", known_column, level_order, x, curves),
    truth = as_levels(truth, "truth", truth_column, level_order, x, curves)
  )
  if (!is.null(level_order) && is.null(request$known) && is.null(request$truth)) {
    abort("`level_order` is the order of `known` or `truth`; give one of them")
  }
  folder <- as_path(out %||% tempfile(), "out")
  if (is.null(out)) on.exit(unlink(folder, recursive = TRUE))
  flags <- as_flags(list(
    k = as_range(k), method = method, set = as_settings(dots[!is_reading], "..."),
    known_scale = known_scale, scale = scale, reverse = reverse, blank = as_blank(blank, curves), partial = partial,
    baseline = as_span(baseline, curves$clock, "baseline"),
    window = as_span(window, curves$clock, "window"),
    basis = basis, basis_size = basis_size, smoothing = smoothing,
    channel_weights = as_weights(channel_weights, names(curves$channels)),
    resamples = resamples, seed = seed, threads = threads, out = folder
  ))
  answer <- run_command(c("fit", flags, input$arguments), request, input$numbers)
  fit <- read_fit(folder, jsonlite::fromJSON(answer, simplifyDataFrame = FALSE), curves)
  fit$input <- list(
    clock = curves$clock, grids = lapply(curves$channels, `[[`, "grid"),
    columns = if (is.data.frame(x)) columns, beside = beside,
    has_numbered_blanks = length(blank) > 0 && isTRUE(curves$channels[[1]]$is_numbered)
  )
  fit
}

reading_options <- c("layout", "sheet", "block", "where", "skip", "range", "header_rows", "repeats")

# Files go to the program as arguments, and anything else as numbers.
as_input <- function(x, times, columns, reading, beside, grids = NULL) {
  if (is.character(x) && is.null(dim(x))) {
    if (!is.null(times)) abort("a file has its own times, and `time` names their column")
    return(list(arguments = c(as_flags(c(columns, reading)), as_path(x, "x"))))
  }
  if (length(reading) > 0) abort("`", names(reading)[1], "` says how to read a file, and `x` is none")
  if (is.data.frame(x)) columns$beside <- beside
  curves <- as_curves(x, times, columns, grids)
  c(list(curves = curves), pack_curves(curves))
}

as_blank <- function(blank, curves) {
  if (!is.logical(blank)) return(blank)
  if (length(blank) != length(curves$ids) || anyNA(blank) || !is.null(curves$channels[[1]]$time_label)) {
    abort("`blank` must be ids, or TRUE or FALSE for each row of a matrix")
  }
  curves$ids[blank]
}

as_range <- function(k) {
  if (!is.numeric(k) || length(k) == 0 || anyNA(k) || any(diff(k) != 1)) {
    abort("`k` must be a number, or a range without gaps such as 2:7")
  }
  paste(unique(range(k)), collapse = "..")
}

as_weights <- function(weights, channels) {
  if (!is.numeric(weights)) return(weights)
  if (!is.null(names(weights))) {
    if (!setequal(names(weights), channels)) {
      abort("`channel_weights` must have the channels' names, or none: ", some_of(channels))
    }
    weights <- weights[channels]
  }
  paste(as_text(weights), collapse = ",")
}

read_fit <- function(folder, answer, curves) {
  by_curve <- function(name) with_ids(read_table(folder, name, "nearest"), curves)
  by_time <- function(name) {
    table <- read_table(folder, name, "channel")
    if (!is.null(table)) table$time <- from_seconds(table$time, curves$clock)
    if ("channel" %in% names(table)) table$channel <- factor(table$channel, unique(table$channel))
    table
  }
  labels <- by_curve("labels")
  levels <- with_counts(read_table(folder, "levels"), c("level", "curves"))
  parts <- list(
    cluster = stats::setNames(labels$level, as_text(labels$id)), k = nrow(levels), labels = labels,
    estimates = by_curve("estimates"), levels = levels,
    selection = with_counts(read_table(folder, "selection"), c("k", "smallest_level")),
    channels = read_table(folder, "channels", "channel"),
    means = by_time("means"), beta = by_time("beta"), path = by_time("path"),
    findings = answer$findings, drawn = answer[c("levels", "channels")],
    model = readLines(file.path(folder, "model.json"), encoding = "UTF-8", warn = FALSE)
  )
  structure(without_nulls(parts), class = "kmodels")
}

# Ids keep their class, such as a factor's levels.
with_ids <- function(table, curves) {
  if (is.null(table)) return(NULL)
  if (!is.null(curves)) table$id <- unname(curves$ids)
  with_counts(table, c("level", "second_level"))
}

#' @export
print.kmodels <- function(x, ...) {
  cat(length(x$cluster), " curves in ", x$k, " levels, of sizes ", toString(x$levels$curves), sep = "")
  cat(if (anyNA(x$cluster)) paste0("; ", sum(is.na(x$cluster)), " left out"), "\n", sep = "")
  writeLines(strwrap(x$findings))
  invisible(x)
}

#' @export
summary.kmodels <- function(object, ...) structure(list(fit = object), class = "summary.kmodels")

#' @export
print.summary.kmodels <- function(x, digits = 3, ...) {
  print(x$fit)
  estimates <- x$fit$estimates
  tables <- without_nulls(list(
    Levels = x$fit$levels, `Choice of k` = x$fit$selection, Channels = x$fit$channels,
    `Standards, each estimated from the others` = estimates[!is.na(estimates$known), ]
  ))
  for (title in names(tables)) {
    cat("\n", title, ":\n", sep = "")
    print(tables[[title]], digits = digits, row.names = FALSE)
  }
  invisible(x)
}
